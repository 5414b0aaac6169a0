//! USBTMC through Linux's own driver, which does the framing.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::Duration;

use super::link::Transport;
use crate::drivers::DriverError;
use crate::rig::visa::Resource;

pub(super) struct Usbtmc {
    name: String,
    file: File,
}

/// The name of the device's node. `class` has a folder for each interface, whose parent is the USB device.
fn find(class: &Path, wanted: &Resource) -> Option<String> {
    let is_it = |name: &String| {
        let attribute = |key: &str| {
            Some(std::fs::read_to_string(class.join(name).join("device/..").join(key)).ok()?.trim().to_owned())
        };
        let id = |key: &str| u16::from_str_radix(&attribute(key)?, 16).ok();
        let found =
            || Some(Resource::Usb { vendor: id("idVendor")?, product: id("idProduct")?, serial: attribute("serial")? });
        name.starts_with("usbtmc") && found().as_ref() == Some(wanted)
    };
    std::fs::read_dir(class).ok()?.flatten().filter_map(|entry| entry.file_name().into_string().ok()).find(is_it)
}

impl Usbtmc {
    pub fn open(resource: &Resource) -> Result<Self, DriverError> {
        let node = find(Path::new("/sys/class/usbmisc"), resource).ok_or(io::Error::other("it is not plugged in"));
        let file = node.and_then(|node| File::options().read(true).write(true).open(Path::new("/dev").join(node)));
        let name = resource.to_string();
        Ok(Self { file: file.map_err(|source| DriverError::Open { device: name.clone(), source })?, name })
    }

    fn lost(&self, source: io::Error) -> DriverError {
        DriverError::Lost { device: self.name.clone(), source }
    }
}

/// The kernel has a timeout of its own, of 5 s.
impl Transport for Usbtmc {
    fn write(&mut self, bytes: &[u8], _: Duration) -> Result<(), DriverError> {
        self.file.write_all(bytes).map_err(|source| self.lost(source))
    }

    fn read(&mut self, _: Duration) -> Result<Vec<u8>, DriverError> {
        let mut buffer = vec![0; 1 << 16];
        match self.file.read(&mut buffer) {
            Ok(count) => Ok(buffer[..count].into()),
            Err(error) if error.kind() == io::ErrorKind::TimedOut => Ok(Vec::new()),
            Err(error) => Err(self.lost(error)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_is_found_by_its_ids_and_its_serial_number() {
        let class = tempfile::tempdir().unwrap();
        for (node, serial) in [("usbtmc0", "A1"), ("usbtmc1", "B2")] {
            std::fs::create_dir_all(class.path().join(node).join("device")).unwrap();
            for (key, value) in [("idVendor", "0957"), ("idProduct", "2a18"), ("serial", serial)] {
                std::fs::write(class.path().join(node).join(key), format!("{value}\n")).unwrap();
            }
        }
        let found =
            |serial: &str| find(class.path(), &format!("USB::0x0957::0x2A18::{serial}::INSTR").parse().unwrap());
        assert_eq!([found("B2"), found("C3")], [Some("usbtmc1".into()), None]);
    }
}
