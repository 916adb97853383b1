//! Messages for beginners: doing what one says makes it go.
