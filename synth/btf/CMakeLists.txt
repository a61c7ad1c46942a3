# Synthesis on surfaces. A library of its own, since no game needs it.
