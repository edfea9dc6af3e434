"""Tables and plots from the HDF5 files of biharm's runs."""

import os

# HDF5 fails on a file system without locks, so files.py locks instead, unless the user has chosen.
# HDF5 reads the variable when h5py is first imported.
LOCKING_IS_OURS = "HDF5_USE_FILE_LOCKING" not in os.environ
os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
