//! How much memory the system would still give this process, which decides the default of
//! [`Reader::memory_budget`](crate::Reader::memory_budget). Only Linux is asked.

use std::fs::read_to_string;
use std::path::Path;

/// The bytes that a budget can count on: the free memory, or the [limit](memory_limit) if that is
/// less. It is known only on Linux.
pub fn available_memory() -> Option<usize> {
    let kibibytes = number_after("/proc/meminfo".as_ref(), "MemAvailable:");
    let free = kibibytes.map(|kibibytes| kibibytes.saturating_mul(1024));
    [free, memory_limit()].into_iter().flatten().min()
}

/// The least of the process's limits on its addresses and its data, if it has any.
pub fn address_limit() -> Option<usize> {
    let limit = |name| number_after("/proc/self/limits".as_ref(), name);
    ["Max address space", "Max data size"].into_iter().filter_map(limit).min()
}

/// The greatest budget that the limits of the process and of its control groups allow.
pub fn memory_limit() -> Option<usize> {
    /// What the program takes beside its budget.
    const PROGRAM: usize = 32 << 20;
    // Addresses also count what tables and threads reserve but do not fill.
    let addresses = address_limit().map(|bytes| bytes / 4 * 3);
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
    let least = group_limits.chain([addresses]).flatten().min()?;
    Some(least - PROGRAM.min(least / 4))
}

/// The number that follows `name` at the start of a line, unless a word such as `max` does.
fn number_after(file: &Path, name: &str) -> Option<usize> {
    let file = read_to_string(file).ok()?;
    file.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}
