import sys

from cmw_ml.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
