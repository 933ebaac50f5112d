# Routes, labels and SIDs.
