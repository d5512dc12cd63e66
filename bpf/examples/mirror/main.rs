//! Mirrors a block list into a kernel map, and changes it. It needs root, or `CAP_BPF`.

#[cfg(target_os = "linux")]
mod block_list;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    #[cfg(target_os = "linux")]
    block_list::run()?;
    Ok(())
}
