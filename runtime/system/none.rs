//! No system at all, as in a browser. There are no streams, and so no `Stdio`.

use core::fmt;

pub const UNKNOWN_ERROR: i32 = 0;

pub fn describe_error(_: i32, f: &mut fmt::Formatter) -> fmt::Result {
    f.write_str("the stream failed")
}
