//! Damaged files give an error or a usable result, never a panic.
//!
//! `FUZZ_ROUNDS` lengthens the run and `FUZZ_SEED` varies it. `FUZZ_KEEP` names a file that gets
//! each input before it is read, for faults that end the process.

mod cases;
mod damage;
mod models;
mod polygons;
mod roads;
mod wrapped;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

type Random = ChaCha8Rng;

/// Makes a damaged copy of a sound file.
type Damage = fn(&[u8], &mut Random) -> Vec<u8>;

fn setting(name: &str, usual: u64) -> u64 {
    std::env::var(name).map_or(usual, |text| text.parse().unwrap())
}

fn rounds(usual: u64) -> u64 {
    setting("FUZZ_ROUNDS", usual)
}

fn random() -> Random {
    Random::seed_from_u64(setting("FUZZ_SEED", 1))
}

/// Some file systems flush a file that is written over, which would be most of a round.
fn rewrite(path: impl AsRef<Path>, bytes: &[u8]) {
    let _ = std::fs::remove_file(&path);
    std::fs::write(path, bytes).unwrap();
}

/// Damage that is always refused, or never, has not reached the reader.
#[track_caller]
fn assert_mixed(name: &str, accepted: u64, rounds: u64) {
    println!("{name}: {accepted} accepted, {} refused", rounds - accepted);
    let least = (rounds / 50).max(1);
    assert!(
        accepted.min(rounds - accepted) >= least,
        "{name}: {accepted} of {rounds} accepted"
    );
}

/// Gives damaged copies of `sound` to `accepts`, which asserts that whatever it reads is usable.
#[track_caller]
fn campaign(name: &str, sound: &[u8], damage: Damage, accepts: impl Fn(&[u8]) -> bool) {
    assert!(accepts(sound), "{name} is not sound");
    let (rounds, mut random, mut accepted) = (rounds(200), random(), 0);
    let kept = std::env::var_os("FUZZ_KEEP");
    for _ in 0..rounds {
        let bytes = damage(sound, &mut random);
        kept.iter().for_each(|path| rewrite(path, &bytes));
        match catch_unwind(AssertUnwindSafe(|| accepts(&bytes))) {
            Ok(is_accepted) => accepted += u64::from(is_accepted),
            Err(_) => panic!("{name}: {}", bytes.escape_ascii()),
        }
    }
    assert_mixed(name, accepted, rounds);
}
