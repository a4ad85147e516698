//! Finding all that a solver has started, and ending it without touching any other process.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::path::Path;
use std::time::{Duration, Instant};
use sysinfo::{Pid, Process, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, Signal, System, UpdateKind};

/// Set for a solver, and so inherited by all that it starts.
pub(super) const MARK: &str = "IMEX_RUN";
/// How long a solver has to tidy up, between SIGTERM and SIGKILL.
const GRACE: Duration = Duration::from_secs(2);

/// A process is known by its id together with the second of its start, since the id of a dead one is given out again.
type Identity = (Pid, u64);

/// A solver and all that it has started: its process group, whatever carries its mark, and their descendants.
#[derive(Clone, PartialEq)]
pub(super) struct Family {
    leader: Pid,
    /// `None` if the leader was gone before we could ask.
    started: Option<u64>,
    /// As it stands in the environment.
    mark: OsString,
}

impl Family {
    /// Of a child that has just been started, with this folder as its mark.
    pub(super) fn new(leader: u32, folder: &Path) -> Self {
        let (leader, mut system, mut mark) = (Pid::from_u32(leader), System::new(), OsString::from(format!("{MARK}=")));
        mark.push(folder);
        let details = ProcessRefreshKind::nothing().without_tasks();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[leader]), false, details);
        Self { leader, started: system.process(leader).map(Process::start_time), mark }
    }

    #[cfg(unix)]
    fn signal_group(&self, signal: Signal) {
        use rustix::process::{Pid, Signal as Raw, kill_process_group};
        let raw = if signal == Signal::Kill { Raw::KILL } else { Raw::TERM };
        Pid::from_raw(self.leader.as_u32() as i32).and_then(|group| kill_process_group(group, raw).ok());
    }

    #[cfg(not(unix))]
    fn signal_group(&self, _signal: Signal) {}
}

/// What is seen of a process.
struct Seen {
    started: u64,
    /// On Windows this stays the id of a parent that is long dead.
    parent: Option<Pid>,
    is_marked: bool,
}

/// Adds to the `known` members those that carry a mark, and all their descendants.
fn add_members(processes: &HashMap<Pid, Seen>, known: &mut HashSet<Identity>) {
    loop {
        // A parent is older than its child. If the present holder of its id is older too, then that is the parent.
        let is_child = |child: &Seen| {
            let holder =
                child.parent.and_then(|id| processes.get(&id)).filter(|holder| holder.started <= child.started);
            known.iter().any(|&(id, started)| {
                Some(id) == child.parent
                    && started <= child.started
                    && holder.is_none_or(|holder| holder.started == started)
            })
        };
        let joins =
            |(id, seen): &(&Pid, &Seen)| !known.contains(&(**id, seen.started)) && (seen.is_marked || is_child(seen));
        let Some((&id, seen)) = processes.iter().find(joins) else { return };
        known.insert((id, seen.started));
    }
}

/// The living members of the families. `known` keeps those seen before, who may have lost their parents since.
fn members<'a>(system: &'a mut System, families: &[Family], known: &mut HashSet<Identity>) -> Vec<&'a Process> {
    let details = ProcessRefreshKind::nothing().without_tasks().with_environ(UpdateKind::Always);
    system.refresh_processes_specifics(ProcessesToUpdate::All, true, details);
    known.extend(families.iter().filter_map(|family| Some((family.leader, family.started?))));
    let seen = |(&id, process): (&Pid, &Process)| {
        let is_marked = families.iter().any(|family| process.environ().contains(&family.mark));
        (id, Seen { started: process.start_time(), parent: process.parent(), is_marked })
    };
    add_members(&system.processes().iter().map(seen).collect(), known);
    let is_living_member = |process: &&Process| {
        known.contains(&(process.pid(), process.start_time()))
            && !matches!(process.status(), ProcessStatus::Zombie | ProcessStatus::Dead)
    };
    system.processes().values().filter(is_living_member).collect()
}

/// Asks every member to end, so that a launcher such as mpirun can end its ranks, and then kills what is left.
pub(super) fn end(families: &[Family]) {
    let (mut system, mut known) = (System::new(), HashSet::new());
    for signal in [Signal::Term, Signal::Kill].into_iter().filter(|_| !families.is_empty()) {
        let (deadline, mut signalled) = (Instant::now() + GRACE, HashSet::new());
        loop {
            let alive = members(&mut system, families, &mut known);
            if signalled.is_empty() {
                families.iter().for_each(|family| family.signal_group(signal));
            }
            alive
                .iter()
                .filter(|process| signalled.insert(process.pid()))
                .for_each(|process| _ = process.kill_with(signal));
            if alive.is_empty() || Instant::now() > deadline {
                break;
            }
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The members among processes that are each given by their id, start and parent. The solver was 10, started at 100.
    fn members_among(processes: &[(u32, u64, u32)]) -> Vec<u32> {
        let seen = |&(id, started, parent): &(u32, u64, u32)| {
            (Pid::from_u32(id), Seen { started, parent: Some(Pid::from_u32(parent)), is_marked: false })
        };
        let mut known = HashSet::from([(Pid::from_u32(10), 100)]);
        add_members(&processes.iter().map(seen).collect(), &mut known);
        let is_member = |(id, started, _): &&(u32, u64, u32)| known.contains(&(Pid::from_u32(*id), *started));
        processes.iter().filter(is_member).map(|(id, ..)| *id).collect()
    }

    #[test]
    fn a_stranger_is_spared_whose_dead_parent_had_the_id_of_our_solver() {
        assert_eq!(
            members_among(&[(10, 100, 1), (20, 40, 10), (21, 120, 20), (30, 100, 10), (31, 101, 30)]),
            [10, 30, 31]
        );
    }

    #[test]
    fn a_stranger_is_spared_that_has_the_id_of_our_dead_solver() {
        assert_eq!(members_among(&[(10, 150, 1), (20, 160, 10), (30, 110, 10)]), [30]);
    }
}
