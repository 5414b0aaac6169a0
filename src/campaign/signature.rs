//! SSH signatures, which `ssh-keygen -Y verify` checks.
//!
//! A plain Ed25519 key is handled here. Any other goes to `ssh-keygen`, which knows passphrases, agents and hardware keys.

use std::path::Path;
use std::process::{Command, Stdio};

use ssh_key::{Algorithm, HashAlg, LineEnding, PrivateKey, PublicKey, SshSig};

use crate::job::Failure;

pub(super) const NAMESPACE: &str = "gmdss-rig";
const LARGEST_KEY_BYTES: u64 = 64 << 10;
const KEYGEN: &str = "ssh-keygen";

fn keygen(command: &mut Command, input: &Path) -> Result<std::process::Output, Failure> {
    let file = std::fs::File::open(input).map_err(crate::report::ReportError::at(input))?;
    command.stdin(file).stdout(Stdio::piped()).stderr(Stdio::piped()).output().map_err(|error| {
        Failure::Usage(format!(
            "only an Ed25519 key with no passphrase works without {KEYGEN}, which cannot be started: {error}"
        ))
    })
}

/// Gives the signature of a file, and the key's fingerprint.
pub(super) fn sign(file: &Path, key_file: &Path) -> Result<(String, String), Failure> {
    let refusal =
        |why: &dyn std::fmt::Display| Failure::Usage(format!("{} cannot sign the report: {why}", key_file.display()));
    let text = crate::text::read(key_file, LARGEST_KEY_BYTES)?.replace('\r', "");
    let key = PrivateKey::from_openssh(text.trim())
        .ok()
        .filter(|key| !key.is_encrypted() && key.algorithm() == Algorithm::Ed25519);
    let signature = match key {
        Some(key) => {
            let bytes = std::fs::read(file).map_err(crate::report::ReportError::at(file))?;
            key.sign(NAMESPACE, HashAlg::Sha512, &bytes)
                .and_then(|made| made.to_pem(LineEnding::LF))
                .map_err(|error| refusal(&error))?
        }
        None if !text.contains("PRIVATE KEY") && PublicKey::from_openssh(text.trim()).is_err() => {
            return Err(refusal(&"it is not an OpenSSH key; `ssh-keygen -t ed25519` makes one"));
        }
        None => {
            let ran = keygen(Command::new(KEYGEN).args(["-Y", "sign", "-n", NAMESPACE, "-f"]).arg(key_file), file)?;
            if !ran.status.success() {
                return Err(refusal(&String::from_utf8_lossy(&ran.stderr).trim()));
            }
            String::from_utf8_lossy(&ran.stdout).into()
        }
    };
    let parsed = SshSig::from_pem(signature.trim()).map_err(|error| refusal(&error))?;
    Ok((signature, parsed.public_key().fingerprint(HashAlg::Sha256).to_string()))
}

/// The fingerprint of the key that made a file's signature. Nothing if the signature is not that file's.
pub(super) fn signer(file: &Path, signature_file: &Path) -> Result<Option<String>, Failure> {
    let signature = std::fs::read(signature_file).ok().and_then(|text| SshSig::from_pem(text).ok());
    let Some((signature, bytes)) = signature.zip(std::fs::read(file).ok()) else { return Ok(None) };
    let key = PublicKey::from(signature.public_key().clone());
    let is_good = match key.algorithm() {
        Algorithm::Ed25519 => key.verify(NAMESPACE, &bytes, &signature).is_ok(),
        _ => keygen(
            Command::new(KEYGEN).args(["-Y", "check-novalidate", "-n", NAMESPACE, "-s"]).arg(signature_file),
            file,
        )?
        .status
        .success(),
    };
    Ok(is_good.then(|| key.fingerprint(HashAlg::Sha256).to_string()))
}
