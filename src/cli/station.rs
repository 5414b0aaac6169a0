//! `station`

use super::{Exit, Failure, arguments, print, say};
use crate::station::Server;

pub(super) fn station(options: &arguments::Station) -> Exit {
    super::catch_signals()?;
    let server = Server::start(options.rig.as_deref(), options.listen, &options.out)?;
    if options.json {
        print(serde_json::json!({ "url": server.url, "token": server.token }));
    } else {
        print(format!("The station is at {}\nWhoever has that link can work the bench. Ctrl-C ends it.", server.url));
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
