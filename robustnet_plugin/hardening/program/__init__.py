"""The integer program, which improves a plan and proves its bound. It loads HiGHS and scipy."""
