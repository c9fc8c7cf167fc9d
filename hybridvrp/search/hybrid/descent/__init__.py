"""A step that overloads routes, repairs them, and descends to a local optimum.

Its moves are those between two whole routes, and within one. They are only proposed here, from
distances and one running sum in single precision. The annealer prices the outcome as any other.
"""
