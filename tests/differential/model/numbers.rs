//! How the languages print and read numbers.

/// The steps of ECMAScript's `Number::toString`.
pub fn like_javascript(value: f64) -> String {
    match value {
        _ if value.is_nan() => return "NaN".into(),
        0.0 => return "0".into(),
        ..0.0 => return format!("-{}", like_javascript(-value)),
        f64::INFINITY => return "Infinity".into(),
        _ => {}
    }
    let shortest = format!("{value:e}");
    let nearest = format!("{value:.*e}", shortest.find('e').unwrap().saturating_sub(2));
    let text = if nearest.parse() == Ok(value) { nearest } else { shortest };
    let (digits, exponent) = text.split_once('e').unwrap();
    let digits = digits.replace('.', "");
    let (k, n) = (digits.len() as i32, exponent.parse::<i32>().unwrap() + 1);
    if k <= n && n <= 21 {
        digits + &"0".repeat((n - k) as usize)
    } else if 0 < n && n <= 21 {
        format!("{}.{}", &digits[..n as usize], &digits[n as usize..])
    } else if -6 < n && n <= 0 {
        format!("0.{}{digits}", "0".repeat(-n as usize))
    } else {
        format!("{}{}{}e{:+}", &digits[..1], if k > 1 { "." } else { "" }, &digits[1..], n - 1)
    }
}

/// Rounded to three places, then through the C library's own `%g`.
#[allow(unsafe_code)]
pub fn like_the_sandbox(value: f64) -> String {
    let value =
        if (value * 1000.0).is_finite() { (value * 1000.0 + 0.5).floor() / 1000.0 } else { value };
    let mut buffer = [0u8; 32];
    // SAFETY: the format takes one double, and the size is the buffer's.
    let length =
        unsafe { libc::snprintf(buffer.as_mut_ptr().cast(), buffer.len(), c"%g".as_ptr(), value) };
    String::from_utf8_lossy(&buffer[..length as usize]).replace("-nan", "nan")
}

pub fn float(word: &str) -> Option<f64> {
    word.parse().ok().filter(|_| word.contains(|c: char| c.is_ascii_digit()))
}

/// A square is exactly a product, which the C library does not promise.
pub fn power(base: f64, exponent: f64) -> f64 {
    match exponent {
        2.0 => base * base,
        0.5 => base.sqrt(),
        _ => base.powf(exponent),
    }
}
