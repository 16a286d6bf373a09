import sys

from pgomea.cli import main

sys.exit(main())
