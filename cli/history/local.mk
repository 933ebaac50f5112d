# Recordings, and what happened in them.
