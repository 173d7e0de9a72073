"""What the kernels run on: compiling, array types, vector instructions and threads.

In: Python functions, and tasks. Out: kernels that release the GIL, and results in task order.
"""
