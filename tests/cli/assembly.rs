//! SML assembly, and the way between it and words.
