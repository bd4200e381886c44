//! Waking the sleeping event loop from another thread, which miniquad has no call for.

use std::sync::Mutex;

/// Where it cannot wake the loop, the loop polls for as long as it is waiting for something.
pub(super) struct Waker(Mutex<Option<platform::Bell>>);

impl Waker {
    /// Must be called on the window's thread.
    pub fn new() -> Self {
        Self(Mutex::new(platform::Bell::new()))
    }

    pub fn works(&self) -> bool {
        self.0.lock().is_ok_and(|bell| bell.is_some())
    }

    pub fn wake(&self) {
        if let Ok(Some(bell)) = self.0.lock().as_deref() {
            bell.ring();
        }
    }

    /// Must be called before the window closes.
    pub fn disconnect(&self) {
        if let Ok(mut bell) = self.0.lock() {
            *bell = None;
        }
    }
}

#[cfg(target_os = "linux")]
mod platform {
    use std::ffi::{c_int, c_long, c_uint, c_ulong, c_void};

    use libloading::Library;

    type Display = *mut c_void;
    type Window = c_ulong;
    type CreateWindow = unsafe extern "C" fn(
        Display,
        Window,
        c_int,
        c_int,
        c_uint,
        c_uint,
        c_uint,
        c_ulong,
        c_ulong,
    ) -> Window;

    const KEY_PRESS: c_int = 2;
    /// The lowest key code, which no keyboard uses.
    const NO_KEY: c_uint = 8;

    /// Xlib's `XKeyEvent`, padded to more than the size of an `XEvent`.
    #[repr(C)]
    #[derive(Default)]
    struct KeyEvent {
        kind: c_int,
        serial: c_ulong,
        sent: c_int,
        display: usize,
        windows: [Window; 3],
        time: c_ulong,
        positions: [c_int; 4],
        modifiers: c_uint,
        key: c_uint,
        same_screen: c_int,
        padding: [c_long; 24],
    }

    /// Sends a press of no key to a hidden window on the event loop's own connection.
    pub struct Bell {
        display: Display,
        window: Window,
        send: unsafe extern "C" fn(Display, Window, c_int, c_long, *mut KeyEvent) -> c_int,
        flush: unsafe extern "C" fn(Display) -> c_int,
        _xlib: Library,
    }

    // SAFETY: miniquad calls XInitThreads, so any thread may use its connection.
    unsafe impl Send for Bell {}

    impl Bell {
        pub fn new() -> Option<Self> {
            // SAFETY: miniquad has loaded both libraries already, and the signatures are theirs.
            unsafe {
                let gl = Library::new("libGL.so.1").ok()?;
                let current = gl.get::<unsafe extern "C" fn() -> Display>(b"glXGetCurrentDisplay");
                let display = Some(current.ok()?()).filter(|display| !display.is_null())?;
                let xlib = Library::new("libX11.so.6").ok()?;
                let root =
                    xlib.get::<unsafe extern "C" fn(Display) -> Window>(b"XDefaultRootWindow");
                let root = root.ok()?(display);
                let create = *xlib.get::<CreateWindow>(b"XCreateSimpleWindow").ok()?;
                Some(Self {
                    display,
                    window: create(display, root, 0, 0, 1, 1, 0, 0, 0),
                    send: *xlib.get(b"XSendEvent").ok()?,
                    flush: *xlib.get(b"XFlush").ok()?,
                    _xlib: xlib,
                })
            }
        }

        pub fn ring(&self) {
            let mut event = KeyEvent {
                kind: KEY_PRESS,
                windows: [self.window, 0, 0],
                key: NO_KEY,
                ..Default::default()
            };
            // SAFETY: the bell is dropped before the connection closes; see `Waker::disconnect`.
            unsafe {
                (self.send)(self.display, self.window, 0, 0, &mut event);
                (self.flush)(self.display);
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod platform {
    pub struct Bell;

    impl Bell {
        pub fn new() -> Option<Self> {
            None
        }

        pub fn ring(&self) {}
    }
}
