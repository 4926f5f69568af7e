"""Running a caller's algorithms on the samples.

functions   a Python function, perhaps in a process that can be ended
commands    programs, on files of the samples
processes   the worker that runs either kind under a `supervisor`, and is kept between samples
"""
