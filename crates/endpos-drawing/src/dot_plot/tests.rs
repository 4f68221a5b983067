//! The pixels and the names are read back from the SVG.

use std::collections::BTreeSet;

use endpos_core::Position;

use super::ticks::Ticks;
use super::{Match, Plot, SIDE};

fn plot_of(lens: &[usize]) -> Plot {
    Plot::new(&mut lens.iter().map(|&len| (None, len)))
}

fn found(document: usize, offset: usize, start: usize, len: usize, is_reverse: bool) -> Match {
    Match { reference: Position { document, offset }, start, len, is_reverse }
}

fn path<'a>(svg: &'a str, class: &str) -> &'a str {
    let (_, rest) = svg.split_once(&format!("class=\"{class}\" d=\"")).unwrap();
    rest.split('"').next().unwrap()
}

fn pixels(svg: &str, class: &str) -> BTreeSet<(usize, usize)> {
    let run = |run: &str| {
        let numbers: Vec<usize> = run.split([' ', 'h']).map(|own| own.parse().unwrap()).collect();
        (numbers[0]..=numbers[0] + numbers[2]).map(move |x| (x, numbers[1]))
    };
    path(svg, class).split('M').skip(1).flat_map(run).collect()
}

/// Each name, after the two numbers of its place.
fn names(svg: &str) -> Vec<(f64, f64, &str)> {
    let lines = svg.lines().filter(|line| line.contains("class=\"name\""));
    let name = |line| {
        let place: Vec<_> = str::split(line, ['(', ' ', ')']).collect();
        let text = str::trim_end_matches(line, "</text></g>").rsplit('>').next().unwrap();
        (place[2].parse().unwrap(), place[3].parse().unwrap(), text)
    };
    lines.map(name).collect()
}

fn random(mut state: u64) -> impl FnMut(usize) -> usize {
    move |bound| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    }
}

/// The queries grow, so rows are merged after matches have been drawn in them.
#[test]
fn the_pixels_are_those_of_the_matched_bases() {
    for (seed, scale) in [(1, 300), (2, 20_000)] {
        let mut below = random(seed);
        let records = [3 * scale, 0, 7 * scale];
        let queries = [scale, 0, 2 * scale, 30 * scale + 1];
        let mut plot = plot_of(&records);
        let mut bases = [Vec::new(), Vec::new()];
        for (number, &query_len) in queries.iter().enumerate() {
            plot.start_query(None, query_len);
            for strand in [0, 1, 0, 1].into_iter().filter(|_| query_len > 0) {
                let document = 2 * below(2);
                let len = 1 + below(scale);
                let offset = below(records[document] - len + 1);
                let start = below(query_len - len + 1);
                plot.add(found(document, offset, start, len, strand == 1));
                let x = records[..document].iter().sum::<usize>() + offset;
                let y = queries[..number].iter().sum::<usize>();
                let in_query = |step| [start + step, query_len - 1 - start - step][strand];
                bases[strand].extend((0..len).map(|step| (x + step, y + in_query(step))));
            }
        }
        let svg = plot.to_svg();
        let [width, height] = [&records[..], &queries].map(|lens| lens.iter().sum::<usize>());
        for (strand, bases) in ["forward", "reverse"].iter().zip(bases) {
            let expected: BTreeSet<_> =
                bases.iter().map(|(x, y)| (x * SIDE / width, y * SIDE / height)).collect();
            let drawn = &pixels(&svg, &format!("solid {strand}"))
                | &pixels(&svg, &format!("pale {strand}"));
            for (these, those) in [(&expected, &drawn), (&drawn, &expected)] {
                let around = |at: usize| at.saturating_sub(1)..=at + 1;
                let is_near = |&&(x, y): &&(usize, usize)| {
                    around(x).any(|x| around(y).any(|y| those.contains(&(x, y))))
                };
                assert_eq!(these.iter().find(|pixel| !is_near(pixel)), None, "{seed} {strand}");
            }
        }
    }
}

#[test]
fn one_base_is_a_whole_diagonal() {
    let mut plot = plot_of(&[1]);
    plot.start_query(None, 1);
    plot.add(found(0, 0, 0, 1, true));
    let drawn = pixels(&plot.to_svg(), "solid reverse");
    assert!((0..SIDE).all(|x| drawn.range((x, 0)..(x + 1, 0)).next().is_some()));
    assert!(drawn.iter().all(|(x, y)| (x + y).abs_diff(SIDE - 1) <= 1));
}

#[test]
fn a_chance_match_is_pale_beside_a_long_one() {
    let mut plot = plot_of(&[8_000_000]);
    plot.start_query(None, 8_000_000);
    plot.add(found(0, 4_005_000, 1_005_000, 20, false));
    assert_eq!(pixels(&plot.to_svg(), "solid forward"), [(400, 100)].into());
    plot.add(found(0, 0, 0, 50_000, false));
    let svg = plot.to_svg();
    assert!(pixels(&svg, "pale forward").contains(&(400, 100)));
    assert!(pixels(&svg, "solid forward").contains(&(2, 2)));
    assert!(svg.contains(">2 forward matches<") && !svg.contains("reverse match"));
}

#[test]
fn many_records_keep_their_names_apart_and_the_file_small() {
    let mut below = random(3);
    let mut contigs = vec![1000; 5000];
    contigs[2500] = 1_000_000;
    let mut plot = plot_of(&contigs);
    for read in 0..50_000 {
        plot.start_query(Some(&format!("read{read}")), 150);
        // All fall on the same few columns.
        (0..4).for_each(|_| plot.add(found(below(20), below(900), below(50), 100, false)));
    }
    let svg = plot.to_svg();
    assert!(svg.len() < 50_000, "{}", svg.len());
    assert_eq!(path(&svg, "boundaries"), "M333.4 0v-800M466.7 0v-800");

    let (beside, above): (Vec<_>, Vec<_>) =
        names(&svg).into_iter().partition(|(.., name)| name.starts_with("read"));
    assert!(above.len() > 20 && above.windows(2).all(|two| two[1].0 - two[0].0 > 19.0));
    assert!(beside.len() > 40 && beside.windows(2).all(|two| two[0].1 - two[1].1 > 13.0));
    assert!(above.iter().any(|&(x, _, name)| name == "2500" && (x - 400.0).abs() < 1.0));
}

#[test]
fn names_stay_text() {
    let long = format!("first{}last", "-".repeat(40));
    let records = [(Some("</text><script>&'\""), 5), (Some("a\0\u{202e}\u{ffff}é"), 5)];
    let mut plot = Plot::new(&mut records.into_iter());
    plot.start_query(Some(&long), 5);
    let svg = plot.to_svg();
    let expected = [
        "&lt;/text&gt;&lt;script&gt;&amp;&#39;&quot;",
        r"a\0\u{202e}\u{ffff}é",
        "first----------…------------last",
    ];
    assert_eq!(names(&svg).iter().map(|(.., name)| *name).collect::<Vec<_>>(), expected);
    assert!(!svg.contains("<script") && !svg.contains('\0') && svg.contains(&long));
}

#[test]
fn nothing_is_an_empty_plot() {
    let svg = plot_of(&[]).to_svg();
    assert!(svg.contains("No matches") && !svg.contains("NaN") && !svg.contains("inf"));
}

#[test]
fn ticks_are_round() {
    for (len, expected) in [
        (0, "0 bases"),
        (24, "0 5 10 15 20 bases"),
        (1000, "0.0 0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8 0.9 1.0 kb"),
        (25_734_762, "0 5 10 15 20 25 Mb"),
        (3_100_000_000, "0.0 0.5 1.0 1.5 2.0 2.5 3.0 Gb"),
    ] {
        let Ticks { unit, marks } = Ticks::new(len);
        let numbers: Vec<_> = marks.into_iter().map(|(_, number)| number).collect();
        assert_eq!(format!("{} {unit}", numbers.join(" ")), expected);
    }
}

#[test]
#[should_panic = "outside the plot's latest query"]
fn a_match_of_another_query_is_refused() {
    let mut plot = plot_of(&[10]);
    plot.start_query(None, 4);
    plot.add(found(0, 0, 1, 4, false));
}
