"""Updates and configs that come without a cable. docs/updates.md describes them.

The files gather in update/ while the node goes on protecting. At a restart rollback.py swaps them
in, and `trial` then keeps them or has them swapped back.
"""
