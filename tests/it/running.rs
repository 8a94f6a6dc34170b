//! Commands that go on until they are stopped.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

/// A running program and the lines that it prints on either stream.
pub struct Running(Child, Receiver<String>);

impl Running {
    pub fn new(mut command: Command) -> Self {
        let ((reader, writer), (sender, lines)) = (std::io::pipe().unwrap(), channel());
        let child = command.stdout(writer.try_clone().unwrap()).stderr(writer).stdin(Stdio::null()).spawn().unwrap();
        std::thread::spawn(move || {
            BufReader::new(reader).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Self(child, lines)
    }

    /// The time allowed only keeps a broken run from hanging.
    #[track_caller]
    pub fn wait_for(&self, part: &str) -> String {
        let mut seen = String::new();
        while let Ok(line) = self.1.recv_timeout(Duration::from_secs(60)) {
            if line.contains(part) {
                return line;
            }
            seen += &line;
        }
        panic!("no `{part}` in: {seen}");
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}
