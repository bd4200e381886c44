//! Sleeping until there is input, a result from another thread, or a time has come.
//!
//! miniquad can block for input, but nothing else can then wake it, and on X11 it holds an event
//! that came during a frame back until the next one. So on X11 the waiting is done here. Elsewhere
//! miniquad blocks, and the window polls for as long as it expects anything but input.

use std::time::Duration;

use crate::platform::Instant;

pub(super) use system::{Sleeper, Waker};

/// Whether miniquad's loop should block for input.
pub(super) const MINIQUAD_BLOCKS: bool = !cfg!(target_os = "linux");

/// How often to look for something that cannot wake the window.
const POLL: Duration = Duration::from_millis(25);

fn doze(due: Option<Instant>) {
    let left = due.map(|due| due.saturating_duration_since(Instant::now()));
    std::thread::sleep(left.map_or(POLL, |left| left.min(POLL)));
}

#[cfg(target_os = "linux")]
mod system {
    use std::ffi::{c_int, c_long, c_void};
    use std::io::{Read, Write};
    use std::os::fd::AsRawFd;
    use std::os::unix::net::UnixStream;
    use std::sync::Arc;
    use std::time::{Duration, Instant};

    use libloading::Library;

    type Display = *mut c_void;
    type Query = unsafe extern "C" fn(Display) -> c_int;

    /// The type of the raw motion events that miniquad asks for. They come wherever the pointer is.
    const GENERIC_EVENT: c_int = 35;

    /// Wakes the window from any thread.
    #[derive(Clone)]
    pub struct Waker(Option<Arc<UnixStream>>);

    impl Waker {
        pub fn wake(&self) {
            // If the socket is full, the window has been woken already.
            let _ = self.0.as_deref().map(|mut socket| socket.write(&[0]));
        }
    }

    /// miniquad's connection to the X server.
    struct Connection {
        display: Display,
        xlib: Library,
    }

    impl Connection {
        fn current() -> Option<Self> {
            // SAFETY: miniquad has loaded both libraries already, and the signature is GLX's.
            unsafe {
                let gl = Library::new("libGL.so.1").ok()?;
                let current = gl.get::<unsafe extern "C" fn() -> Display>(b"glXGetCurrentDisplay");
                Some(Self {
                    display: Some(current.ok()?()).filter(|display| !display.is_null())?,
                    xlib: Library::new("libX11.so.6").ok()?,
                })
            }
        }

        fn screen_size(&self) -> Option<[c_int; 2]> {
            type Side = unsafe extern "C" fn(Display, c_int) -> c_int;
            // SAFETY: the signatures are Xlib's, and the connection is open while there is a window.
            unsafe {
                let screen = self.xlib.get::<Query>(b"XDefaultScreen").ok()?(self.display);
                let side = |name| Some(self.xlib.get::<Side>(name).ok()?(self.display, screen));
                Some([side(b"XDisplayWidth")?, side(b"XDisplayHeight")?])
            }
        }

        /// Waits until the server or `reader` has something to read. Says whether to stop sleeping.
        fn wait(&self, reader: &UnixStream, milliseconds: c_int) -> Option<bool> {
            type Take = unsafe extern "C" fn(Display, c_int, *mut [c_long; 24]) -> c_int;
            // SAFETY: as above; an XEvent is 24 longs, and `poll` is told the array's length.
            unsafe {
                let take = self.xlib.get::<Take>(b"XCheckTypedEvent").ok()?;
                while take(self.display, GENERIC_EVENT, &mut [0; 24]) != 0 {}
                if self.xlib.get::<Query>(b"XPending").ok()?(self.display) > 0 {
                    return Some(true);
                }
                let server = self.xlib.get::<Query>(b"XConnectionNumber").ok()?(self.display);
                let mut sockets = [server, reader.as_raw_fd()].map(|fd| libc::pollfd {
                    fd,
                    events: libc::POLLIN,
                    revents: 0,
                });
                let ready = libc::poll(sockets.as_mut_ptr(), 2, milliseconds);
                Some(ready == 0 || sockets[1].revents != 0)
            }
        }
    }

    pub struct Sleeper {
        connection: Option<Connection>,
        reader: Option<UnixStream>,
    }

    impl Sleeper {
        /// Must be called on the window's thread.
        pub fn new() -> (Self, Waker) {
            let sockets = UnixStream::pair().and_then(|(writer, reader)| {
                writer.set_nonblocking(true)?;
                reader.set_nonblocking(true)?;
                Ok((Arc::new(writer), reader))
            });
            let (writer, reader) = sockets.ok().unzip();
            let connection = Connection::current();
            (Self { connection, reader }, Waker(writer))
        }

        /// In device pixels, where it is known.
        pub fn screen_size(&self) -> Option<[i32; 2]> {
            self.connection.as_ref()?.screen_size()
        }

        /// Called before a frame that has no input.
        pub fn before_frame(&self, due: Option<Instant>) {
            let left = || due.map(|due| due.saturating_duration_since(Instant::now()));
            let milliseconds = |left: Duration| left.as_millis().min(60_000) as c_int;
            while let Some((connection, mut reader)) =
                self.connection.as_ref().zip(self.reader.as_ref())
                && let Some(is_over) = connection.wait(reader, left().map_or(-1, milliseconds))
            {
                if is_over {
                    let _ = reader.read(&mut [0; 256]);
                    return;
                }
            }
            super::doze(due);
        }

        pub fn after_frame(&self, _due: Option<Instant>, _expects_reply: bool) {}
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use macroquad::miniquad::window::schedule_update;

    use crate::platform::{IS_BROWSER, Instant, browser};

    #[derive(Clone)]
    pub struct Waker;

    impl Waker {
        pub fn wake(&self) {
            if IS_BROWSER {
                schedule_update();
            }
        }
    }

    pub struct Sleeper;

    impl Sleeper {
        pub fn new() -> (Self, Waker) {
            (Self, Waker)
        }

        pub fn screen_size(&self) -> Option<[i32; 2]> {
            None
        }

        pub fn before_frame(&self, due: Option<Instant>) {
            if !IS_BROWSER {
                super::doze(due);
            }
        }

        pub fn after_frame(&self, due: Option<Instant>, expects_reply: bool) {
            if IS_BROWSER {
                let wait = due.map(|due| due.saturating_duration_since(Instant::now()).as_millis());
                browser::send("wake", wait.map_or(String::new(), |wait| wait.to_string()));
            } else if due.is_some() || expects_reply {
                schedule_update();
            } else {
                // miniquad runs no frame for a click on the close button. But it reads this request,
                // made while it blocks, after whatever message comes next.
                crate::platform::spawn(|| {
                    std::thread::sleep(4 * super::POLL);
                    schedule_update();
                });
            }
        }
    }
}
