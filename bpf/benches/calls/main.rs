//! Times single calls against the bare system call, and batches against both. It needs root.

#[cfg(target_os = "linux")]
#[path = "../../tests/bare.rs"]
mod bare;
#[cfg(target_os = "linux")]
mod compare;

fn main() {
    #[cfg(target_os = "linux")]
    compare::run();
}
