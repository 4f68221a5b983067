//! How much memory the system would still give this process, which decides the default of
//! [`Reader::memory_budget`](crate::Reader::memory_budget). Only Linux is asked.

use std::fs::read_to_string;
use std::path::Path;

/// The bytes that a budget can count on: the least of the free memory and the limits of the process
/// and of its control groups. It is known only on Linux.
pub fn available_memory() -> Option<usize> {
    let kibibytes = number_after("/proc/meminfo".as_ref(), "MemAvailable:");
    // These limits also count what tables and threads reserve but do not fill.
    let limits = ["Max address space", "Max data size"]
        .map(|name| number_after("/proc/self/limits".as_ref(), name).map(|bytes| bytes / 4 * 3));
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group_limits = groups.lines().flat_map(|line| {
        let (folder, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => return Vec::new(),
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        groups.map(|group| number_after(&Path::new(folder).join(group).join(file), "")).collect()
    });
    let free = kibibytes.map(|kibibytes| kibibytes.saturating_mul(1024));
    [free].into_iter().chain(limits).chain(group_limits).flatten().min()
}

/// The number that follows `name` at the start of a line, unless a word such as `max` does.
fn number_after(file: &Path, name: &str) -> Option<usize> {
    let file = read_to_string(file).ok()?;
    file.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}
