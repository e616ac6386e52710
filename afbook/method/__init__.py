"""The steps of the method, one to a file, in the order of the book.

Each file begins with the formulas of its chapter, as pure functions. It ends with the thin loops
that apply them to one block of the mesh, which `afbook.method.block` describes.
"""
