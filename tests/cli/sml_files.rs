//! SML files in the layouts that people write.
