//! Counted loops in IR whose counters, strides and bounds are near where integers wrap.
//!
//! What a guard works out before such a loop must never wrap, or must notice that it has.

use fastrand::Rng;

const TESTS: [&str; 6] = ["<", "<=", ">", ">=", "!=", "!="];

/// The lines, and the input.
pub fn program(random: &mut Rng) -> (Vec<String>, Vec<String>) {
    let edge = *random.choice(&[0, 0, 0, 1 << 60, 1 << 61, 1 << 62, i64::MAX]).unwrap();
    let near = |random: &mut Rng, centre: i64| centre.wrapping_add(random.i64(-24..=24));
    let centre = if random.bool() { edge } else { -edge };
    let start = near(random, centre);
    let stride = *random.choice(&[1, 1, 1, -1, -1, 2, -3, 7, 1 << 58, i64::MIN + 1]).unwrap();
    let limit = start.wrapping_add(stride.wrapping_mul(random.i64(0..40)));
    let factor = *random.choice(&[0, 1, 2, -1, 1 << 32, 1 << 62, i64::MAX]).unwrap();
    // Each is a constant or else is read, and so unknown to the passes.
    let known = |random: &mut Rng, name: &str, value: i64| {
        if random.bool() { value.to_string() } else { name.to_owned() }
    };

    let mut text = String::from("toycc-ir 1\nmemory 24 int\nmessage bad \"bad {}\"\n");
    for name in ["i", "first", "limit", "stride", "factor", "other", "value", "sum"] {
        text += &format!("var {name} int\n");
    }
    text += "start:\nfirst = read int\nlimit = read int\nstride = read int\nfactor = read int\n";
    text +=
        &format!("i = {}\nother = limit\ngoto top\ntop:\nstep\n", known(random, "first", start));
    for _ in 0..random.u32(1..4) {
        let bound = if random.bool() { near(random, limit) } else { near(random, start) };
        let product = bound.wrapping_mul(factor);
        let [low, high] =
            [product.min(start.wrapping_mul(factor)), product.max(start.wrapping_mul(factor))];
        let test = random.choice(&TESTS[..4]).unwrap();
        text += &match random.u32(..7) {
            0 => format!("if i {test} {bound} fault bad(i)\n"),
            1 => format!("if i == {bound} fault bad(sum)\n"),
            2 => format!(
                "value = mul i, {}\nif value outside {low} to {high} fault bad(value)\n",
                known(random, "factor", factor)
            ),
            3 => format!("other = sub other, 1\nif i {test} other fault bad(other)\n"),
            4 => "value = sub i, first\n[value] = i\n".to_owned(),
            5 => "value = sub limit, i\nvalue = [value]\nsum = add sum, value\n".to_owned(),
            _ => format!("value = rem i, {}\nsum = add sum, value\n", random.i64(2..9)),
        };
    }
    let test = match random.u32(..4) {
        0 => random.choice(&TESTS).unwrap(),
        _ if stride > 0 => random.choice(&["<", "<=", "!="]).unwrap(),
        _ => random.choice(&[">", ">=", "!="]).unwrap(),
    };
    text += &format!("i = add i, {}\nsum = add sum, i\n", known(random, "stride", stride));
    text += &format!("if i {test} {} goto top else done\n", known(random, "limit", limit));
    text += "done:\nprint i\nprint sum\nvalue = [5]\nprint value\nhalt";
    let input = [start, limit, stride, factor].map(|number| number.to_string());
    (text.lines().map(String::from).collect(), input.to_vec())
}
