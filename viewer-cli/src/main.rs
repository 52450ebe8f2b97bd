//! The `amort` binary.

/// The machine makes and frees a small value every few steps.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    amort::main()
}
