# Drives apitrace.
