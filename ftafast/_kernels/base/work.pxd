# The unit of work.
