//! A program and all that it starts. They end when this is dropped, or when skelbook ends in any way.

use std::io;
use std::process::{Child, Command};

/// A shell that leads the process group, and kills it as soon as its own input closes.
#[cfg(unix)]
pub(super) struct Family(Child);

#[cfg(unix)]
impl Family {
    pub fn spawn(program: &mut Command) -> io::Result<(Child, Self)> {
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;

        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "trap '' HUP INT TERM; read line; kill -s KILL 0"]);
        shell
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let family = Self(shell.process_group(0).spawn()?);
        Ok((program.process_group(family.0.id() as i32).spawn()?, family))
    }
}

#[cfg(unix)]
impl Drop for Family {
    fn drop(&mut self) {
        // Waiting closes its input first, and fails only if it is gone already.
        let _ = self.0.wait();
    }
}

/// A job object, whose processes the system ends when its handle is closed.
#[cfg(windows)]
pub(super) struct Family {
    _job: std::os::windows::io::OwnedHandle,
}

#[cfg(windows)]
impl Family {
    pub fn spawn(program: &mut Command) -> io::Result<(Child, Self)> {
        use std::os::windows::io::{AsRawHandle, HandleOrNull, OwnedHandle, RawHandle};
        use std::os::windows::process::CommandExt;
        use std::ptr::null;
        use windows_sys::Win32::System::JobObjects::*;
        use windows_sys::Win32::System::Threading::CREATE_SUSPENDED;

        // The standard library does not give the handle of the thread, which `ResumeThread` takes.
        #[link(name = "ntdll")]
        unsafe extern "system" {
            fn NtResumeProcess(process: RawHandle) -> i32;
        }

        let checked = |status| {
            if status == 0 {
                Err(io::Error::last_os_error())
            } else {
                Ok(())
            }
        };
        // SAFETY: both arguments may be null, and the handle is nobody else's.
        let job = unsafe { HandleOrNull::from_raw_handle(CreateJobObjectW(null(), null())) };
        let job = OwnedHandle::try_from(job).map_err(|_| io::Error::last_os_error())?;
        let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
        let (class, size) = (
            JobObjectExtendedLimitInformation,
            size_of_val(&limits) as u32,
        );
        // SAFETY: the handle is open, and the structure is that of its class.
        checked(unsafe {
            SetInformationJobObject(job.as_raw_handle(), class, (&raw const limits).cast(), size)
        })?;

        // It waits until it is in the job, so that nothing which it starts can be outside.
        let mut child = program.creation_flags(CREATE_SUSPENDED).spawn()?;
        let process = child.as_raw_handle();
        // SAFETY: both handles are open.
        let started = unsafe {
            checked(AssignProcessToJobObject(job.as_raw_handle(), process)).and_then(|()| {
                match NtResumeProcess(process) {
                    0.. => Ok(()),
                    status => Err(io::Error::other(format!(
                        "it stays suspended ({status:#x})"
                    ))),
                }
            })
        };
        if started.is_err() {
            child.kill()?;
        }
        started?;
        Ok((child, Self { _job: job }))
    }
}

#[cfg(not(any(unix, windows)))]
pub(super) struct Family;

#[cfg(not(any(unix, windows)))]
impl Family {
    pub fn spawn(program: &mut Command) -> io::Result<(Child, Self)> {
        Ok((program.spawn()?, Self))
    }
}
