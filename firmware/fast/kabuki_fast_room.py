"""Keeps a stretch at the bottom of the heap for call frames. It is defined before anything else.

MicroPython puts the frame of all but the smallest functions on the heap for the length of the call, and
searches for the space from the bottom up. Past the rest of the firmware, each search would take some 7,000
instructions. The first tick empties the list. Commands cannot then take the stretch for objects that
last, since the frames that lead to a command lie in it.
"""

frame_room = [0] * 160
