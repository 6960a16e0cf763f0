//! Catches an interrupt, so that a command can stop the program that it has started.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::console::Failure;

/// How often a wait looks for a signal.
pub const TICK: Duration = Duration::from_millis(20);

/// The signal that has come, or 0.
pub struct Signals(Arc<AtomicUsize>);

impl Signals {
    pub fn watch() -> io::Result<Signals> {
        let (signal, is_second) = (Arc::<AtomicUsize>::default(), Arc::<AtomicBool>::default());
        for kind in [SIGINT, SIGTERM] {
            // A second one ends `semt` at once.
            flag::register_conditional_default(kind, is_second.clone())?;
            flag::register(kind, is_second.clone())?;
            flag::register_usize(kind, signal.clone(), kind as usize)?;
        }
        Ok(Signals(signal))
    }

    pub fn has_come(&self) -> bool {
        self.0.load(Ordering::Relaxed) != 0
    }

    /// An interrupt hides whatever it has caused in the `result` of `program`.
    pub fn or<T>(&self, program: &'static str, result: Result<T, Failure>) -> Result<T, Failure> {
        match self.0.load(Ordering::Relaxed) {
            0 => result,
            signal => Err(Failure::Interrupted(signal as u8, program)),
        }
    }
}
