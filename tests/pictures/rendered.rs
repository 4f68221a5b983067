//! Pictures as Chromium and Graphviz show them.

use std::process::Command;

use endpos::pictures::{construction_page, to_svg};
use endpos::prelude::*;
use serde_json::{Value, json};

use crate::browser::{Browser, is_installed};
use crate::everything;

/// Texts that mean something in one of the formats, and how each is spelled.
const AWKWARD: [(&str, &str); 4] = [
    ("</script><script>alert(1)</script>", "</script><script>alert(1)</script>"),
    ("\"'><img src=x onerror=alert(1)>", "\"'><img␣src=x␣onerror=alert(1)>"),
    ("\0\x1b[1m\n日本語\u{202e}\u{ffff}", r"\x00\x1b[1m\n日本語\u{202e}\u{ffff}"),
    (r"&amp;]]><!--\N{text}|\", r"&amp;]]><!--\\N{text}|\\"),
];

/// All that a step shows.
fn view(browser: &mut Browser) -> Value {
    browser.run(
        "{
            counter: all('#counter')[0].textContent,
            sentences: all('#sentence p').map((p) => p.textContent),
            reading: all('.reading').map((button) => button.textContent),
            ...Object.fromEntries(['automaton', 'tree'].map((id) => {
                const name = (node) => node.querySelector('title').textContent;
                const nodes = all(`#${id} .node`);
                const named = (number) => name(nodes.find((node) => node.dataset.node === number));
                const arrows = (selector) => all(`#${id} ${selector}`)
                    .map((arrow) => arrow.dataset.ends.split(' ').map(named).join(' > ')).sort();
                const lit = all(`#${id} .tag`).map((tag) => [tag.textContent, name(tag.parentNode)]);
                return [id, {
                    nodes: nodes.map(name),
                    lit: Object.fromEntries(lit),
                    edges: arrows('.edge:not(.gone)'),
                    links: arrows('.suffix-link:not(.gone)'),
                    thick: arrows('.lit:not(.label)'),
                    faint: arrows('.gone:not(.label)'),
                }];
            })),
        }",
    )
}

#[test]
fn the_page_steps_forwards_and_back() {
    let Some(mut browser) = Browser::start() else { return };
    let page = construction_page("abbcbc", DrawOptions::new()).unwrap();
    browser.open(&page, "html");
    let mut views = vec![view(&mut browser)];
    for step in 1..=29 {
        if step % 2 == 0 {
            browser.click("#next")
        } else {
            browser.press("ArrowRight")
        }
        views.push(view(&mut browser));
    }
    let backwards = |name: &Value| match name.as_str().unwrap() {
        EMPTY => json!(EMPTY),
        name => json!(name.chars().rev().collect::<String>()),
    };
    const EMPTY: &str = "the empty string";
    for (step, view) in views.iter().enumerate() {
        assert_eq!(view["counter"], format!("Step {step} of 29"));
        assert_eq!(view["sentences"].as_array().unwrap().len(), 1);
        let lit = view["automaton"]["lit"].as_object().unwrap();
        assert_eq!(lit.is_empty(), step == 0);
        let mirrored = lit.iter().map(|(role, name)| (role.clone(), backwards(name)));
        assert_eq!(view["tree"]["lit"], Value::Object(mirrored.collect()));
    }

    // The last symbol: the walk, the clone, and the second redirect.
    assert_eq!(views[25]["reading"], json!(["c"]));
    assert_eq!(views[25]["automaton"]["thick"], json!(["abbcb > b", "b > abbc"]));
    let cast = json!({"current": "abbcbc", "p": "b", "q": "abbc", "clone": "bc"});
    assert_eq!(views[26]["automaton"]["lit"], cast);
    assert!(
        views[26]["sentences"][0].as_str().unwrap().starts_with("Clone q. The clone takes bc ")
    );
    assert_eq!(views[26]["tree"]["thick"], json!(["cb > cbba", "the empty string > cb"]));
    assert_eq!(views[28]["automaton"]["faint"], json!(["the empty string > abbc"]));
    let count = |pane: &str, part: &str| views[29][pane][part].as_array().unwrap().len();
    assert_eq!(["nodes", "edges", "links"].map(|part| count("automaton", part)), [9, 11, 8]);
    assert_eq!(["nodes", "edges", "links"].map(|part| count("tree", part)), [9, 8, 0]);

    browser.press("ArrowRight");
    for (step, expected) in views.iter().enumerate().rev() {
        assert_eq!(view(&mut browser), *expected);
        if step % 2 == 0 { browser.click("#back") } else { browser.press("ArrowLeft") }
    }
    assert_eq!(view(&mut browser), views[0]);
    for (control, step) in [("#last", 29), ("#first", 0), ("#text button:last-child", 23)] {
        browser.click(control);
        assert_eq!(view(&mut browser), views[step]);
    }
    for (key, step) in [("Home", 0), ("End", 29)] {
        browser.press(key);
        assert_eq!(view(&mut browser), views[step]);
    }

    browser.point_at("#tree [data-node='8']");
    let pointed = "all('.pointed').map((node) => node.querySelector('title').textContent)";
    assert_eq!(browser.run(pointed), json!(["bc", "cb"]));
    browser.open(&page, "html#26");
    assert_eq!(view(&mut browser), views[26]);
}

#[test]
fn the_pages_tree_is_the_suffix_tree_of_the_reversed_text() {
    let Some(mut browser) = Browser::start() else { return };
    let shape = |root: &str| {
        format!(
            "[all('{root} .node').map((node) => node.querySelector('title').textContent \
                 + !!node.querySelector('.accepting')).sort(), \
              all('{root} .label:not(.gone)').map((label) => label.textContent).sort()]"
        )
    };
    for string in ["mississippi", "abab,cab,,b,abc"] {
        let text = crate::documents(string.as_bytes());
        browser.open(&construction_page(&text, DrawOptions::new()).unwrap(), "html#9999");
        let shown = browser.run(&shape("#tree"));
        let drawing = SuffixTree::new(text.reversed()).unwrap().draw(DrawOptions::new()).unwrap();
        browser.open(&to_svg(&drawing), "svg");
        assert_eq!(shown, browser.run(&shape("svg")));
    }
}

#[test]
fn text_stays_text_in_a_browser() {
    let Some(mut browser) = Browser::start() else { return };
    let foreign = "document.querySelectorAll('script, img, parsererror').length";
    let overflowing = "all('.node, .label').flatMap((group) => {
        const box = group.querySelector('rect').getBBox();
        return [...group.querySelectorAll('text:not(.tag)')].filter((text) => {
            const { x, width } = text.getBBox();
            return x < box.x - 1 || x + width > box.x + box.width + 1;
        }).map((text) => text.textContent);
    })";
    for (string, spelled) in AWKWARD {
        let mut svgs = Vec::new();
        for &structure in Structure::ALL {
            svgs.push(to_svg(&Index::new(string, structure).unwrap().draw(everything()).unwrap()));
        }
        let chars = Text::from_chars(string);
        svgs.push(to_svg(&SuffixAutomaton::new(&chars).unwrap().draw(everything()).unwrap()));
        for svg in svgs {
            browser.open(&svg, "svg");
            let title = browser.run("all('.title')[0].textContent");
            assert!(title.as_str().unwrap().ends_with(&format!(" of “{spelled}”")), "{title}");
            assert_eq!((browser.run(foreign), browser.run(overflowing)), (json!(0), json!([])));
        }

        browser.open(&construction_page(&chars, everything()).unwrap(), "html");
        browser.press("End");
        let title = format!("Building the suffix automaton of “{spelled}”");
        assert_eq!(
            browser.run("[document.title, all('h1')[0].textContent]"),
            json!([title, title])
        );
        assert_eq!(browser.run("all('#text button').map((b) => b.textContent).join('')"), spelled);
        assert_eq!(browser.run("all('#automaton .current')[0].firstChild.textContent"), spelled);
        assert_eq!((browser.run(foreign), browser.run(overflowing)), (json!(1), json!([])));
    }
}

#[test]
fn text_stays_text_in_graphviz() {
    fn drawn(value: &Value) -> Vec<&str> {
        match value {
            Value::Object(map) if map.get("op") == Some(&json!("T")) => {
                vec![map["text"].as_str().unwrap()]
            }
            Value::Object(map) => map.values().flat_map(drawn).collect(),
            Value::Array(values) => values.iter().flat_map(drawn).collect(),
            _ => Vec::new(),
        }
    }
    if !is_installed("dot", "-V") {
        return;
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    for (string, spelled) in AWKWARD {
        for &structure in Structure::ALL {
            let drawing = Index::new(string, structure).unwrap().draw(everything()).unwrap();
            std::fs::write(&file, drawing.to_dot()).unwrap();
            let output = Command::new("dot").arg("-Tjson").arg(file.path()).output().unwrap();
            assert_eq!(
                (output.status.code(), String::from_utf8_lossy(&output.stderr)),
                (Some(0), "".into())
            );
            let graph = serde_json::from_slice(&output.stdout).unwrap();
            let texts = drawn(&graph);
            assert!(
                texts.iter().any(|text| text.ends_with(&format!(" of “{spelled}”"))),
                "{texts:?}"
            );
            // Graphviz shows each label as our own SVG does.
            let svg = to_svg(&drawing);
            assert!(texts.len() > string.len());
            for text in texts {
                let entities = [
                    ("&", "&amp;"),
                    ("<", "&lt;"),
                    (">", "&gt;"),
                    ("\"", "&quot;"),
                    ("'", "&#39;"),
                ];
                let escaped = (entities.iter())
                    .fold(text.to_string(), |text, (plain, entity)| text.replace(plain, entity));
                assert!(svg.contains(&format!(">{escaped}<")), "{text}");
            }
        }
    }
}
