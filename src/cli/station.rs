//! `station`

use clap::Parser;
use qrcode::render::unicode::Dense1x2;

use super::{Exit, Failure, arguments, print, say};
use crate::station::Server;

/// Light on dark, as most terminals are.
fn qr_code(text: &str) -> String {
    let code = qrcode::QrCode::with_error_correction_level(text, qrcode::EcLevel::L);
    code.map(|code| code.render().dark_color(Dense1x2::Light).light_color(Dense1x2::Dark).build()).unwrap_or_default()
}

/// The station, on the rig file that `init` writes if there is one here, and else on the virtual units.
pub(super) fn on_a_double_click() -> arguments::Arguments {
    let rig =
        std::path::Path::new(arguments::DEFAULT_RIG_FILE).is_file().then_some(["--rig", arguments::DEFAULT_RIG_FILE]);
    say("Opening the station. For the other commands, type: gmdss-rig --help");
    arguments::Arguments::parse_from(["gmdss-rig", "station"].into_iter().chain(rig.into_iter().flatten()))
}

pub(super) fn station(options: &arguments::Station) -> Exit {
    super::catch_signals()?;
    let server = Server::start(options.rig.as_deref(), options.listen, &options.out, &options.campaigns)?;
    if options.json {
        print(serde_json::json!({ "url": server.url, "token": server.token }));
    } else {
        print(format!("The station is at {}\nWhoever has that link can work the bench. Ctrl-C ends it.", server.url));
    }
    for url in &server.urls_from_afar {
        say(&format!("From a phone on the same network: {url}\n{}", qr_code(url)));
    }
    if !options.listen.ip().is_loopback() {
        say(
            "warning: the link is not encrypted. Anyone who can see this network's traffic can take the token, and start an alert.",
        );
    }
    if !options.no_open && open::that_detached(&server.url).is_err() {
        say("No browser could be started, so open the link yourself.");
    }
    match server.wait(say) {
        true => Ok(0),
        false => Err(Failure::Bench("the station was ended during a job".into())),
    }
}
