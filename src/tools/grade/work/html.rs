//! The text that a student typed into a site, out of the web page that the site makes of it.

/// Each of these starts on a new line, and so does what follows it.
const BLOCKS: [&str; 13] =
    ["p", "div", "pre", "li", "tr", "ul", "ol", "h1", "h2", "h3", "h4", "h5", "h6"];
/// What is inside these is no part of the answer.
const UNSEEN: [&str; 3] = ["head", "script", "style"];

const ENTITIES: [(&str, char); 9] = [
    ("amp", '&'),
    ("lt", '<'),
    ("gt", '>'),
    ("quot", '"'),
    ("apos", '\''),
    ("nbsp", ' '),
    ("ndash", '-'),
    ("minus", '-'),
    ("mdash", '—'),
];

pub fn typed_text(page: &str) -> String {
    let mut rest = without_heading(page);
    // With no tags for its lines, it was typed as plain text, and its line ends are real.
    let lower = rest.to_ascii_lowercase();
    let is_plain = !["<br", "<p>", "<p ", "<pre", "<li"].iter().any(|tag| lower.contains(tag))
        && lower.matches("<div").count() < 3;
    let mut text = String::new();
    let mut is_preformatted = is_plain;
    let mut is_unseen = false;
    while !rest.is_empty() {
        let (between, tag, after) = split_at_tag(rest);
        if is_preformatted && !is_unseen {
            text += &decoded(between);
        } else if !is_unseen {
            text += &decoded(&without_layout(between));
        }
        let is_closing = tag.starts_with('/');
        let name = tag
            .trim_start_matches('/')
            .split(|it: char| !it.is_ascii_alphanumeric())
            .next()
            .unwrap_or("")
            .to_ascii_lowercase();
        match &*name {
            "br" => text.push('\n'),
            "td" => text.push(' '),
            "pre" => is_preformatted = !is_closing,
            name if UNSEEN.contains(&name) => is_unseen = !is_closing,
            _ => {}
        }
        if BLOCKS.contains(&&*name) && !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
        rest = after;
    }
    // The page's own layout comes before the first line, and the sandbox counts lines.
    let first_line =
        text.find(|it: char| !it.is_whitespace()).and_then(|start| text[..start].rfind('\n'));
    text[first_line.map_or(0, |end| end + 1)..].trim_end().to_owned() + "\n"
}

/// Canvas puts the assignment's title and the student's name in a heading, before the answer's `div`.
fn without_heading(page: &str) -> &str {
    let before_answer =
        |(before, _): &(&str, &str)| !before.contains("<p>") && !before.contains("<pre");
    page.split_once("</h1>").filter(before_answer).map_or(page, |(_, answer)| answer)
}

/// The text before the first tag, the inside of the tag, and all after it.
fn split_at_tag(html: &str) -> (&str, &str, &str) {
    let opens_a_tag = |&(index, _): &(usize, &str)| {
        html[index + 1..]
            .starts_with(|next: char| next.is_ascii_alphabetic() || matches!(next, '/' | '!' | '?'))
    };
    let Some((start, _)) = html.match_indices('<').find(opens_a_tag) else { return (html, "", "") };
    let end = if html[start..].starts_with("<!--") { "-->" } else { ">" };
    let (tag, after) = html[start + 1..].split_once(end).unwrap_or_default();
    (&html[..start], tag, after)
}

/// A line end in a page's source, with the indentation after it, only lays the source out.
fn without_layout(html: &str) -> String {
    let lines = html
        .split('\n')
        .enumerate()
        .map(|(index, line)| if index == 0 { line } else { line.trim_start() });
    lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
}

fn decoded(html: &str) -> String {
    let character = |name: &str| match name.strip_prefix('#') {
        Some(number) => {
            let code = number
                .strip_prefix(['x', 'X'])
                .map_or(number.parse(), |hex| u32::from_str_radix(hex, 16));
            char::from_u32(code.ok()?)
        }
        None => ENTITIES.iter().find(|(known, _)| *known == name).map(|&(_, character)| character),
    };
    let mut pieces = html.split('&');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once(';').and_then(|(name, rest)| Some((character(name)?, rest))) {
            Some((character, rest)) => text.extend([character].into_iter().chain(rest.chars())),
            None => text.extend(["&", piece]),
        }
    }
    text
}

#[test]
fn typed_text_keeps_its_lines() {
    for (page, text) in [
        (
            "<head><title>T</title></head><h1>A: B</h1>\n<div>\n <p>a &lt; b</p>\n<p>&nbsp;</p><p>&#43;1&#x30;</p></div>",
            "a < b\n \n+10\n",
        ),
        (
            "<body><p dir=\"ltr\">top get<br />\n&nbsp;print<BR><span>st</span>op</p></body>",
            "top get\n print\nstop\n",
        ),
        ("<pre><code>a\n  b & c &amp;amp;\n</code></pre><!-- <p>no</p> -->", "a\n  b & c &amp;\n"),
        ("<html><body>\n get\nif a < 1\n</body></html>", " get\nif a < 1\n"),
    ] {
        assert_eq!(typed_text(page), text);
    }
}
