use std::io;
use std::path::Path;

/// Asks for all that has been written to a folder's file system to be put on the disk, which for
/// thousands of small files is far quicker than syncing each.
///
/// Linux waits for that. Other Unix systems only start it, and Windows has no such call and writes
/// its cache out within seconds.
///
/// # Errors
///
/// If the disk is full or fails.
pub fn sync_file_system(folder: &Path) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    rustix::fs::syncfs(std::fs::File::open(folder)?)?;
    #[cfg(all(unix, not(target_os = "linux")))]
    rustix::fs::sync();
    let _ = folder;
    Ok(())
}
