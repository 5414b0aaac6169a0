//! VISA resource strings, by which a lab names its instruments.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::Deserialize;

/// Where an instrument is.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(with = "String")]
pub(crate) enum Resource {
    /// A host and port.
    Socket(String),
    /// Without a port, the host's portmapper is asked for it.
    Vxi11 {
        host: String,
        port: Option<u16>,
        device: String,
    },
    Serial(PathBuf),
    Usb {
        vendor: u16,
        product: u16,
        serial: String,
    },
    Operator,
    Virtual,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ResourceError {
    #[error(
        "{0:?} needs HiSLIP, GPIB or a vendor's library, which the rig lacks; use the instrument's socket or VXI-11"
    )]
    Unsupported(String),
    #[error(
        "{0:?} is not a resource; write it like TCPIP::host::5025::SOCKET, TCPIP::host::INSTR, ASRL/dev/ttyUSB0::INSTR, \
         USB::0x0957::0x2A18::SERIAL::INSTR or operator"
    )]
    Unreadable(String),
}

fn usb_id(text: &str) -> Option<u16> {
    match text.to_lowercase().strip_prefix("0x") {
        Some(digits) => u16::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

/// VISA counts serial ports from 1.
fn serial_port(name: &str) -> Option<PathBuf> {
    match name.parse::<u8>() {
        Ok(number) if cfg!(windows) => Some(format!("COM{number}").into()),
        Ok(number) => Some(format!("/dev/ttyS{}", number.checked_sub(1)?).into()),
        Err(_) => (!name.is_empty()).then(|| name.into()),
    }
}

fn vxi11(host: &str, device: &str) -> Option<Resource> {
    let (host, port) = match host.split_once(',') {
        Some((host, port)) => (host, Some(port.parse().ok()?)),
        None => (host, None),
    };
    (!host.is_empty()).then(|| Resource::Vxi11 { host: host.into(), port, device: device.into() })
}

impl FromStr for Resource {
    type Err = ResourceError;

    fn from_str(text: &str) -> Result<Self, ResourceError> {
        let mut parts: Vec<&str> = text.trim().split("::").collect();
        let is_socket = parts.pop_if(|last| last.eq_ignore_ascii_case("SOCKET")).is_some();
        parts.pop_if(|last| last.eq_ignore_ascii_case("INSTR"));
        let (head, rest) = parts.split_first().map_or(("", &[][..]), |(head, rest)| (*head, rest));
        let is_hislip = |device: &str| device.to_lowercase().starts_with("hislip");
        let resource = match (head.to_uppercase().trim_end_matches(|c: char| c.is_ascii_digit()), rest, is_socket) {
            ("OPERATOR", [], false) => Some(Self::Operator),
            ("VIRTUAL", [], false) => Some(Self::Virtual),
            ("GPIB" | "RSNRP", ..) => return Err(ResourceError::Unsupported(text.into())),
            ("TCPIP", [_, device], false) if is_hislip(device) => return Err(ResourceError::Unsupported(text.into())),
            ("TCPIP", [host, port], true) if !host.is_empty() => {
                port.parse::<u16>().ok().map(|port| Self::Socket(format!("{host}:{port}")))
            }
            ("TCPIP", [host], false) => vxi11(host, "inst0"),
            // A number there is a socket's port, with the word SOCKET forgotten.
            ("TCPIP", [host, device], false) if device.parse::<u16>().is_err() => vxi11(host, device),
            ("USB", [vendor, product, serial] | [vendor, product, serial, _], false) => {
                let ids = usb_id(vendor).zip(usb_id(product));
                ids.map(|(vendor, product)| Self::Usb { vendor, product, serial: (*serial).into() })
            }
            (word, [], false) if word.starts_with("ASRL") => head.get(4..).and_then(serial_port).map(Self::Serial),
            _ => None,
        };
        resource.ok_or_else(|| ResourceError::Unreadable(text.into()))
    }
}

impl TryFrom<String> for Resource {
    type Error = ResourceError;

    fn try_from(text: String) -> Result<Self, ResourceError> {
        text.parse()
    }
}

impl fmt::Display for Resource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Socket(address) => write!(f, "{address}"),
            Self::Vxi11 { host, port: None, device } => write!(f, "{device} of {host}"),
            Self::Vxi11 { host, port: Some(port), device } => write!(f, "{device} of {host}:{port}"),
            Self::Serial(port) => write!(f, "{}", port.display()),
            Self::Usb { vendor, product, serial } => write!(f, "USB {vendor:04x}:{product:04x} {serial}"),
            Self::Operator => write!(f, "worked by hand"),
            Self::Virtual => write!(f, "virtual"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[rstest::rstest]
    #[case("TCPIP::127.0.0.1::5025::SOCKET", Some("127.0.0.1:5025"))]
    #[case(" tcpip0::localhost::5025::socket", Some("localhost:5025"))]
    #[case("TCPIP::127.0.0.1::INSTR", Some("inst0 of 127.0.0.1"))]
    #[case("TCPIP0::127.0.0.1,618::gpib0,7::INSTR", Some("gpib0,7 of 127.0.0.1:618"))]
    #[case("ASRL/dev/ttyUSB0::INSTR", Some("/dev/ttyUSB0"))]
    #[case("USB0::0x0957::10776::MY123::0::INSTR", Some("USB 0957:2a18 MY123"))]
    #[case("Operator", Some("worked by hand"))]
    #[case("TCPIP::127.0.0.1::5025", None)]
    #[case("TCPIP::127.0.0.1::hislip0::INSTR", None)]
    #[case("TCPIP::127.0.0.1::70000::SOCKET", None)]
    #[case("GPIB0::7::INSTR", None)]
    #[case("ASRL::INSTR", None)]
    #[case("127.0.0.1:5025", None)]
    #[case("", None)]
    fn a_resource_is_read_or_refused(#[case] text: &str, #[case] expected: Option<&str>) {
        assert_eq!(text.parse::<Resource>().ok().map(|resource| resource.to_string()).as_deref(), expected);
    }
}
