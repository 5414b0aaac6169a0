//! `simulate`

use super::{Exit, Failure, arguments};

#[cfg(not(unix))]
pub(super) fn simulate(_: &arguments::Simulate) -> Exit {
    Err(Failure::Usage(
        "simulate needs pseudo-terminals, which this system lacks; `run` works on the virtual rigs without them".into(),
    ))
}

#[cfg(unix)]
pub(super) fn simulate(options: &arguments::Simulate) -> Exit {
    use super::print;
    use crate::job::rigs;
    use crate::report::folder;
    use crate::sim::serve;

    const MARK: &str = "# Written by `gmdss-rig simulate`. It works only while that is running.\n";
    let failed = |error: std::io::Error| Failure::Bench(format!("cannot serve the virtual unit: {error}"));
    if let Some((address, centre_hz)) = options.inject.zip(options.inject_centre) {
        return serve::inject(address, centre_hz).map(|()| 0).map_err(failed);
    }
    let rig = rigs::find_with(options.rig.as_deref().unwrap_or_default(), options.receiver)?;
    let (fault, name) = (rigs::fault(options.fault.as_deref(), &rig)?, crate::sim::faults::rig_name(&rig.unit));
    let path = options.out.clone().unwrap_or(format!("{name}-served.yaml").into());
    let answers = path.with_extension("answers.yaml");
    if !rig.is_virtual() {
        return Err(Failure::Usage("simulate needs a virtual rig, such as virtual-epirb".into()));
    } else if let Some(taken) = [&path, &answers].into_iter().find(|file| {
        file.exists() && !std::fs::read(file).is_ok_and(|bytes| bytes.is_empty() || bytes.starts_with(MARK.as_bytes()))
    }) {
        return Err(Failure::Usage(format!(
            "{} exists, and simulate did not write it; choose another --out",
            taken.display()
        )));
    }
    super::catch_signals()?;
    let text =
        serve::start(&rig, fault, &std::env::current_exe().map_err(failed)?.to_string_lossy(), super::terminal::say)
            .map_err(failed)?;
    folder::write(&answers, format!("{MARK}{}", rigs::VIRTUAL_ANSWERS))?;
    folder::write(
        &path,
        format!(
            "{MARK}{text}answers: {}\n",
            crate::text::yaml::quoted(&answers.file_name().unwrap_or_default().to_string_lossy())
        ),
    )?;
    print(format!(
        "Serving {name} in real time, until Ctrl-C.\nRig file: {0}\nIn another terminal: gmdss-rig run --rig {0} --contained --req MSC.514-test-mode",
        path.display()
    ));
    while !crate::bench::safety::interrupt::is_requested() {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    Ok(0)
}
