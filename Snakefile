# The workflow stands in workflow/, where Snakemake's catalogue and its modules look for it.


include: "workflow/Snakefile"


# An included rule is never the default target.
rule default:
    input:
        rules.all.input,
