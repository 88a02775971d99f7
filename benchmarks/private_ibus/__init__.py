"""A real IBus daemon in a home of its own, with scripted fields or real windows to type in.

The desktop benchmark, the engine's tests and the manual's screenshot all use it.
"""
