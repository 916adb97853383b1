//! Makes the playground's help from the pages of `docs/` that a student with only a browser can use.
//!
//! The pages go into the folder `help` of `OUT_DIR`, from which `.ci/site` copies them. `help.rs`,
//! beside that folder, lists them for `toycc serve`.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, Options, Parser, Tag, TagEnd, html};

/// Each page's name in `docs/`, and its name in the menu.
const PAGES: [(&str, &str); 10] = [
    ("tutorial", "Your first program"),
    ("playground", "The playground"),
    ("toy", "Toy"),
    ("sml", "SML"),
    ("sml-assembly", "SML assembly"),
    ("sml-machines", "Your course's Simpletron"),
    ("sml-files", "SML files"),
    ("simple", "Simple"),
    ("sandbox", "Sandbox"),
    ("ir", "The IR"),
];

/// What follows this line in a page is only for those who have the command, or its source.
const END_OF_HELP: &str = "<!-- The playground's help ends here. -->";

const TEMPLATE: &str = include_str!("help.html");

const NOTE_ON_FLAGS: &str = "<aside><b>In the playground,</b> a flag is an option on the Options tab: \
    for <code>--machine large</code>, set Machine to large. <code>--max-steps</code> is Step limit, and \
    <code>--lang</code> is the menu under the editor. You need none of the commands that start with \
    <code>toycc</code>.</aside>";

pub fn write_pages(out: &Path) {
    let folder = out.join("help");
    // A page that has been taken off the list must not stay in the site.
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir(&folder).expect("OUT_DIR is writable");
    let mut rows = String::new();
    for (name, title) in PAGES {
        let source = format!("docs/{name}.md");
        println!("cargo::rerun-if-changed={source}");
        let markdown = fs::read_to_string(&source).expect("the package has its docs");
        let page = Page::of(markdown.split(END_OF_HELP).next().unwrap_or_default());
        let file = folder.join(format!("{name}.html"));
        fs::write(&file, page.whole(name, title)).expect("OUT_DIR is writable");
        rows += &format!("Asset {{ path: \"help/{name}.html\", text: include_str!({file:?}) }},");
    }
    fs::write(out.join("help.rs"), format!("&[{rows}]")).expect("OUT_DIR is writable");
}

#[derive(Default)]
struct Page {
    /// HTML, as are the sections.
    body: String,
    /// An item of a list for each heading, with a link to it.
    sections: String,
    /// The files that it refers to, and that the help does not have.
    left_out: BTreeSet<String>,
    names_flags: bool,
}

impl Page {
    fn of(markdown: &str) -> Self {
        let mut page = Self::default();
        let mut parser = Parser::new_ext(markdown, Options::ENABLE_TABLES);
        let mut events = Vec::new();
        while let Some(event) = parser.next() {
            match event {
                Event::Start(Tag::Heading { level, .. }) => {
                    let words = until(&mut parser, TagEnd::Heading(level));
                    events.push(raw(page.heading(level, words)));
                }
                Event::Start(Tag::Link { dest_url, .. }) => {
                    let words = until(&mut parser, TagEnd::Link);
                    events.push(raw(page.link(&dest_url, words)));
                }
                Event::Start(Tag::CodeBlock(kind)) => {
                    events.push(raw(listing(&kind, until(&mut parser, TagEnd::CodeBlock))));
                }
                // A wide table scrolls by itself, and the keyboard must be able to scroll it.
                Event::Start(Tag::Table(_)) => {
                    events.extend([raw("<div class=\"table\" tabindex=\"0\">".into()), event]);
                }
                Event::End(TagEnd::Table) => events.extend([event, raw("</div>".into())]),
                Event::Code(ref code) => {
                    page.names_flags |= code.starts_with("--");
                    events.push(event);
                }
                _ => events.push(event),
            }
        }
        page.body = to_html(events);
        page
    }

    fn heading(&mut self, level: HeadingLevel, words: Vec<Event>) -> String {
        let anchor = anchor_of(&words);
        let words = to_html(words);
        if level == HeadingLevel::H2 {
            self.sections += &format!("<li><a href=\"#{anchor}\">{words}</a></li>");
        }
        format!("<{level} id=\"{anchor}\">{words}</{level}>\n")
    }

    /// A link to a page that the help lacks would be dead. Its words stay, with a mark for a footnote.
    fn link(&mut self, target: &str, words: Vec<Event>) -> String {
        let words = to_html(words);
        let file = target.split('#').next().unwrap_or_default();
        let is_in_help = PAGES.iter().any(|(name, _)| file == format!("{name}.md"));
        if is_in_help || file.is_empty() {
            return format!("<a href=\"{}\">{words}</a>", target.replace(".md", ".html"));
        }
        let path = file.strip_prefix("../").map_or(format!("docs/{file}"), str::to_owned);
        self.left_out.insert(format!("<code>{path}</code>"));
        format!("{words}<a class=\"mark\" href=\"#manual\" title=\"In the full manual\">†</a>")
    }

    fn whole(self, own_name: &str, own_title: &str) -> String {
        let mut menu = String::new();
        for (name, title) in PAGES {
            if name == own_name {
                let link = format!("<a href=\"{name}.html\" aria-current=\"page\">{title}</a>");
                menu += &format!("<li>{link}<ul>{}</ul></li>\n", self.sections);
            } else {
                menu += &format!("<li><a href=\"{name}.html\">{title}</a></li>\n");
            }
        }
        let mut body = self.body;
        if self.names_flags {
            // It goes after the opening paragraph, which says what the page is about.
            body = body.replacen("</p>", &format!("</p>\n{NOTE_ON_FLAGS}"), 1);
        }
        if !self.left_out.is_empty() {
            let files = Vec::from_iter(self.left_out).join(", ");
            body += &format!(
                "<p id=\"manual\">† This is in the full manual, which comes with toycc itself: {files}.</p>"
            );
        }
        TEMPLATE.replace("{title}", own_title).replace("{menu}", &menu).replace("{body}", &body)
    }
}

/// A `console` listing says that it is one, so that nobody types it into the editor.
fn listing(kind: &CodeBlockKind, text: Vec<Event>) -> String {
    let is_console = matches!(kind, CodeBlockKind::Fenced(name) if name.as_ref() == "console");
    let caption = if is_console { "<figcaption>In a terminal</figcaption>" } else { "" };
    format!("<figure>{caption}<pre tabindex=\"0\">{}</pre></figure>\n", to_html(text))
}

/// The name that GitHub gives a heading, which is the one that the docs' links use.
fn anchor_of(words: &[Event]) -> String {
    let mut anchor = String::new();
    for word in words {
        if let Event::Text(text) | Event::Code(text) = word {
            anchor += &text.to_lowercase().replace(' ', "-");
        }
    }
    anchor.retain(|character| character.is_alphanumeric() || character == '-');
    anchor
}

fn until<'a>(parser: &mut Parser<'a>, end: TagEnd) -> Vec<Event<'a>> {
    parser.take_while(|event| *event != Event::End(end)).collect()
}

fn raw(html: String) -> Event<'static> {
    Event::InlineHtml(html.into())
}

fn to_html(events: Vec<Event>) -> String {
    let mut text = String::new();
    html::push_html(&mut text, events.into_iter());
    text
}
