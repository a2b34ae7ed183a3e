"""Plain Python that `native.py` turns into machine code. Nothing here imports Numba.

`bits`, `functions` and `spelling` also run as they stand, to explain a score without waiting for a compile. There a
bitboard is an unsigned number, and in machine code a signed one, so a right shift is always followed by a mask.
Every function has annotations of `int`, `bool` and `Words` alone, and comes after those that it calls.
"""
