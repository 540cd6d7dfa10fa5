//! Mutated samples must be read or refused, and never panic.
//!
//! `MMF_FUZZ_ROUNDS=1000000 cargo test --release --test suite fuzz` makes a long run.

use mmf::{Inputs, Model};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::files::sample;

const PIECES: &str = "\n|\r|\t| |,|;|\"|'|#|$|*|\\|~|<|>|=|-|+|:|.|(|)|[|]|{|}|^|/|&|0|-1|1e308|1e-308|\
    1e999|inf|-inf|NaN|Infinity|null|1,200|1.200|99999999999999999999999999999999999999999|4294967296|\
    é|\u{feff}|\u{a0}|−|\0|->|<->|<=|>=|free|End|Bounds|RHS|RANGES|ENDATA|&amp;|<graph>|</edge>|*a|&a ";

fn mutate(bytes: &mut Vec<u8>, pieces: &[&str], random: &mut Pcg64) {
    let start = random.random_range(0..=bytes.len());
    let end = (start + random.random_range(0..12)).min(bytes.len());
    let is_gap = |at: &usize| !bytes[*at].is_ascii_alphanumeric() && bytes[*at] != b'.';
    let word = (0..start).rfind(is_gap).map_or(0, |gap| gap + 1)
        ..(start..bytes.len()).find(is_gap).unwrap_or(bytes.len());
    let piece = pieces.choose(random).unwrap().as_bytes().to_vec();
    let (range, replacement) = match random.random_range(0..12) {
        0..=3 => (word, piece),
        4 | 5 => (start..start, piece),
        6 | 7 => (start..end, Vec::new()),
        8 => (start..start, vec![random.random()]),
        9 => (start..bytes.len(), Vec::new()),
        _ => {
            let from = random.random_range(0..=bytes.len());
            (start..start, bytes[from..].iter().take(random.random_range(0..60)).copied().collect())
        }
    };
    bytes.splice(range, replacement);
}

/// `terminals` go with a network file that names none.
fn fuzz(name: &str, terminals: Option<[&str; 2]>) {
    let rounds = std::env::var("MMF_FUZZ_ROUNDS").map_or(1500, |text| text.parse().unwrap());
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    let mut inputs = Inputs::default();
    if let Some([source, sink]) = terminals {
        (inputs.sources, inputs.sinks) = (vec![source.into()], vec![sink.into()]);
    }
    let text = sample(name);
    let pieces: Vec<&str> = PIECES.split('|').chain(text.split_whitespace()).collect();
    let mut random = Pcg64::seed_from_u64(1);
    let mut accepted = vec![text.clone().into_bytes()];
    for _ in 0..rounds {
        let mut bytes = accepted.choose(&mut random).unwrap().clone();
        (0..random.random_range(1..4)).for_each(|_| mutate(&mut bytes, &pieces, &mut random));
        std::fs::write(&path, &bytes).unwrap();
        match std::panic::catch_unwind(|| Model::load_with(&path, &inputs).is_ok()) {
            Ok(true) if bytes.len() > text.len() / 2 => accepted.push(bytes),
            Ok(_) => {}
            Err(_) => panic!("{name} as b\"{}\"", bytes.escape_ascii()),
        }
    }
    assert!(accepted.len() > 10, "too few mutants of {name} are read to test much");
}

const TOWNS: Option<[&str; 2]> = Some(["Århus", "Tønder"]);

#[test]
fn models() {
    fuzz("pipes.mmf", None);
    fuzz("pipes.yaml", None);
}

#[test]
fn tables() {
    fuzz("pipes.csv", TOWNS);
}

#[test]
fn dimacs_and_tntp() {
    fuzz("pipes.max", None);
    fuzz("pipes.min", None);
    fuzz("pipes_net.tntp", Some(["1", "4"]));
}

#[test]
fn graphml_and_json() {
    fuzz("pipes.graphml", TOWNS);
    fuzz("pipes.json", TOWNS);
}

#[test]
fn mps_and_lp() {
    fuzz("blend.mps", None);
    fuzz("blend.lp", None);
}
