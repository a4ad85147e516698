//! The memory that this process may count on: the least of the machine's, its control group's and its `ulimit`.

use std::path::Path;
use std::sync::LazyLock;

/// The share of a limit that runs may take.
const USABLE: f64 = 0.9;
/// Under `ulimit -v`, the address space that tables and figures need beside the runs.
const RESERVE: f64 = 100e6;
/// And that each thread reserves for its stack and for the allocator's arena.
const PER_THREAD: f64 = 70e6;

#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub(crate) bytes: f64,
    /// The words before the amount, and what to do about it.
    pub(crate) source: &'static str,
    pub(crate) cure: &'static str,
}

pub(crate) fn limit() -> Limit {
    static LIMIT: LazyLock<Limit> = LazyLock::new(|| {
        let elsewhere = "set IMEX_MEMORY_GB to the memory of the machine that will run it";
        let stated = std::env::var("IMEX_MEMORY_GB").ok().and_then(|text| text.parse::<f64>().ok());
        let mut system = sysinfo::System::new();
        system.refresh_memory();
        let physical = Some(system.total_memory() as f64).filter(|&bytes| bytes > 0.0);
        let limits = match stated {
            Some(gigabytes) => vec![(Some(gigabytes * 1e9), "IMEX_MEMORY_GB allows", "raise it")],
            None => vec![
                (physical.map(|bytes| USABLE * bytes), "this machine has", elsewhere),
                (of_control_group(Path::new("/")).map(|bytes| USABLE * bytes), "this job or container has", elsewhere),
                (left_by_ulimit(), "`ulimit` leaves", "raise `ulimit -v` and `ulimit -d`"),
            ],
        };
        let known = limits.into_iter().filter_map(|(bytes, source, cure)| Some(Limit { bytes: bytes?, source, cure }));
        known.min_by(|a, b| a.bytes.total_cmp(&b.bytes)).unwrap_or(Limit { bytes: f64::INFINITY, source: "", cure: "" })
    });
    *LIMIT
}

/// The least limit of this process's control group and of those above it, in version 1 or 2. `root` is `/`.
fn of_control_group(root: &Path) -> Option<f64> {
    let groups = std::fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
    let limits = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, file) = match controllers {
            "" => ("sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        // A container sees its own group as the root, which the last ancestor covers. No limit reads `max`.
        let read =
            |group: &Path| std::fs::read_to_string(root.join(mount).join(group).join(file)).ok()?.trim().parse().ok();
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(read).reduce(f64::min)
    });
    limits.reduce(f64::min)
}

/// The limits of `ulimit -v` and `ulimit -d` that are set, each with the line of `/proc/self/status` that it limits.
fn ulimits() -> Vec<(f64, &'static str)> {
    #[cfg(target_os = "linux")]
    let limits = {
        use rustix::process::{Resource, getrlimit};
        [(getrlimit(Resource::As).current, "VmSize:"), (getrlimit(Resource::Data).current, "VmData:")]
    };
    #[cfg(not(target_os = "linux"))]
    let limits: [(Option<u64>, &str); 0] = [];
    limits.into_iter().filter_map(|(bytes, line)| Some((bytes? as f64, line))).collect()
}

fn left_by_ulimit() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let left = |(bytes, name): (f64, &str)| {
        let kilobytes =
            status.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse().ok());
        let free = bytes - 1024.0 * kilobytes.unwrap_or(0.0);
        // Where even the reserves do not fit, the allocator makes do without them.
        (free - RESERVE - PER_THREAD * rayon::current_num_threads() as f64).max(0.25 * free).max(0.0)
    };
    ulimits().into_iter().map(left).reduce(f64::min)
}

/// Whether an allocation can fail. Without a `ulimit` the kernel grants it, and kills the process later.
pub(crate) fn is_capped() -> bool {
    !ulimits().is_empty()
}

/// Rust says that an allocation failed and aborts. This turns the abort into the given exit code.
pub(crate) fn exit_when_exhausted(code: u8) {
    #[cfg(unix)]
    if is_capped() {
        let always = std::sync::Arc::new(true.into());
        signal_hook::flag::register_conditional_shutdown(signal_hook::consts::SIGABRT, code.into(), always).ok();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_is_found_on_any_ancestor_of_a_nested_group() {
        for (line, folder, file, none) in [
            ("0::/slurm/job_7/step_batch", "sys/fs/cgroup", "memory.max", "max"),
            (
                "4:memory:/slurm/job_7/step_batch",
                "sys/fs/cgroup/memory",
                "memory.limit_in_bytes",
                "9223372036854771712",
            ),
        ] {
            let root = tempfile::tempdir().unwrap();
            let write = |path: String, text: &str| {
                std::fs::create_dir_all(root.path().join(&path).parent().unwrap()).unwrap();
                std::fs::write(root.path().join(path), format!("{text}\n")).unwrap();
            };
            write("proc/self/cgroup".into(), &format!("3:cpu:/other\n{line}"));
            for (group, limit) in
                [("", none), ("slurm/job_7/", "2000000"), ("slurm/job_7/step_batch/", none), ("other/", "5")]
            {
                write(format!("{folder}/{group}{file}"), limit);
            }
            assert_eq!(of_control_group(root.path()), Some(2e6));
        }
    }
}
