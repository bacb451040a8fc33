"""A seeded population of installations, and how the node does on each. CPython only.

The plant drives `lib/` directly, in steps of 1 to 15 minutes, and of a second where a BMS moves. So
the firmware, a PWM controller's chopping and short delays are left to other tests. A node that
loses its power keeps its latest state here, where a real one's may be 10 minutes old.
"""
