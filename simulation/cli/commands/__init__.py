"""One module for each command, with a function called ``command``.

Each imports the numerical libraries inside that function, so that ``--help`` is instant.
"""
