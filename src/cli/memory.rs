//! The allocator, and what spares it work on large files.

use std::hint::black_box;
use std::sync::atomic::{AtomicBool, Ordering};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// About what a derivation needs for each byte of a dense source.
const BYTES_PER_BYTE: usize = 100;
const BLOCK: usize = 4 << 20;
const PAGE: usize = 4 << 10;
/// Below this a thread is not worth starting; above it, the guess may waste too much.
const FEWEST_BLOCKS: usize = 4;
const MOST_BLOCKS: usize = 64;

static IS_LARGE: AtomicBool = AtomicBool::new(false);

/// Has another core take the page faults that deriving from so many bytes would.
/// They are otherwise a fifth of the time.
pub fn prepare(source_bytes: usize) {
    let count = (source_bytes.saturating_mul(BYTES_PER_BYTE) / BLOCK).min(MOST_BLOCKS);
    IS_LARGE.store(count >= FEWEST_BLOCKS, Ordering::Relaxed);
    if count < FEWEST_BLOCKS || !std::thread::available_parallelism().is_ok_and(|n| n.get() > 1) {
        return;
    }
    _ = std::thread::Builder::new().spawn(move || {
        // All are taken before any is freed, or the allocator would give the same one again.
        let blocks: Vec<_> = (0..count).map_while(|_| untouched_block()).collect();
        for mut block in blocks {
            block.spare_capacity_mut().iter_mut().step_by(PAGE).for_each(|byte| _ = byte.write(0));
            black_box(&mut block);
        }
    });
}

/// After a large derivation, ends the process with success before the allocator tidies
/// a heap that is about to vanish. All output must have been flushed.
pub fn exit_if_large() {
    // SAFETY: this is the signature of `_exit` in every C library, and any status is valid.
    unsafe extern "C" {
        safe fn _exit(status: std::ffi::c_int) -> !;
    }
    if IS_LARGE.load(Ordering::Relaxed) {
        _exit(0)
    }
}

fn untouched_block() -> Option<Vec<u8>> {
    let mut block = vec![];
    block.try_reserve_exact(BLOCK).ok().map(|()| block)
}
