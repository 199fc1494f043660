"""What each job does. A stage takes paths and settings, and returns the record to store."""
