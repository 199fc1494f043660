"""What each job does. Its function takes paths and settings, and returns the record to store."""
