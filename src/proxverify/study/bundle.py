"""Where the Snakefile, the configs and the notebooks are: in a wheel, or in a checkout."""

from proxverify.sources import PACKAGE

BUNDLE = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parent.parent
