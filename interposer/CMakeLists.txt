# The preloaded loader and the core behind it.
