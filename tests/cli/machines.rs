//! The courses' Simpletrons, and the flags that choose them.
