"""Whole games for groups, and what Slack is sent for a turn."""

import re

import pytest

from tests.support.bot import Bot
from tests.support.stand_in import wait_for


def test_a_move_and_the_bots_reply_are_one_message_with_one_picture(slack):
    channel = slack.channel()
    channel.ask("adventure start connect-four with easy bot")
    opening, uploads = channel.posts[0], len(channel.files)
    channel.click(opening.choices["drop 4"])
    channel.read_until("easy bot (yellow): ")
    wait_for(lambda: not opening.choices, "the used buttons to go")
    _, turn = channel.posts
    assert len(channel.files) == uploads + 1 and turn.picture["title"].startswith("Move 2, easy bot")
    assert "(red): drop 4" in turn.shown and "your move" in turn.shown and "thinking" not in turn.shown
    assert "drop 1" in turn.choices and "your move" not in opening.shown


def test_the_lobby_has_buttons_and_stays_one_message(slack):
    channel = slack.channel()
    channel.ask("adventure start holdem")
    lobby = channel.posts[0]
    buttons = lobby.choices
    channel.click(buttons["Begin"])
    assert channel.next_post().only_for == channel.person
    channel.click(buttons["Join"], "UJOINER")
    channel.click(buttons["Add bot"])
    assert channel.wait_to_show("ujoiner and normal bot") is lobby
    channel.click(buttons["Begin"])
    channel.read_until("begins")
    wait_for(lambda: not lobby.choices, "the lobby's buttons to go")


def test_a_flag_that_falls_while_the_bot_restarts_falls_once(own_slack, tmp_path):
    with Bot(own_slack, tmp_path) as bot:
        channel = own_slack.channel()
        channel.ask("adventure start connect-four with <@UBOB>, 2 seconds a move")
        bot.crash_and_start_again()
        channel.read_until("ran out of time")
        bot.crash_and_start_again()
        assert re.search(r"ubob +1516 +1 +0 +0", channel.ask("adventure scores"))
        assert sum("ran out of time" in post.shown for post in channel.posts) == 1


class Village:
    """Six people who play Werewolf by the buttons that they are shown. No one is eaten, and they vote as one."""

    def __init__(self, slack):
        self.channel = slack.channel()
        self.people = [self.channel.person + letter for letter in ("", *"BCDEF")]
        self.direct = {person: slack.direct(person) for person in self.people}
        self.channel.ask("adventure start werewolf with " + ", ".join(f"<@{person}>" for person in self.people[1:]))
        self.channel.ask("adventure begin")
        self.roles = {
            person: re.search(r"Your role: (\w+)", direct.read())[1] for person, direct in self.direct.items()
        }

    def with_role(self, role):
        return next(person for person in self.people if self.roles[person] == role)

    def night(self, number):
        self.channel.wait_to_show(f"Night {number}.")
        for person in map(self.with_role, ("werewolf", "seer", "doctor")):
            direct = self.direct[person]
            choices = wait_for(lambda direct=direct: direct.posts[-1].choices, "the night's options")
            direct.click(choices["nobody"])
            direct.read_until("You chose nobody.")
            wait_for(lambda direct=direct: not any(post.choices for post in direct.posts), "the used buttons to go")

    def day(self, number, voters, vote):
        ballot = self.channel.wait_to_show(f"Day {number}.").choices[vote]
        for person in voters:
            self.channel.click(ballot, person)


@pytest.mark.slow
def test_six_play_werewolf_to_its_end_across_a_crash_with_one_silent_from_the_second_day(own_slack, tmp_path):
    with Bot(own_slack, tmp_path, ADVENTURE_IDLE_SECONDS="3") as bot:
        village = Village(own_slack)
        channel, wolf, silent = village.channel, village.with_role("werewolf"), village.with_role("villager")
        talkers = [person for person in village.people if person != silent]
        village.night(1)
        village.day(1, village.people, "abstain")
        village.night(2)
        village.day(2, talkers[:2], wolf.lower())
        channel.wait_to_show("have chosen")
        bot.crash_and_start_again()
        village.day(2, talkers[2:], wolf.lower())
        since = channel.posts.index(channel.wait_to_show("Day 2."))
        reminder = re.compile(rf"Still waiting for .*@{silent}\b")
        wait_for(lambda: any(reminder.match(post.shown) for post in channel.posts[since:]), "a reminder")
        channel.type("> skip", talkers[0])
        channel.wait_to_show(f"@{silent} was skipped, and normal bot takes the seat.")
        ending = channel.wait_to_show("plays again").shown
        assert f"{wolf.lower()} is banished, and was a werewolf." in ending and " win." in ending

        public = [post for post in channel.posts if not post.only_for]
        wait_for(lambda: not any(post.choices for post in public[:-1]), "the used buttons to go")
        nights = [post.shown.partition("Night")[2] for post in public if "Night" in post.shown]
        assert len(nights) == 2 and not any(person.lower() in night for night in nights for person in village.people)
        channel.type("adventure scores")
        losers = re.findall(r"(\w+) +\d+ +0 +0 +1", channel.wait_to_show("losses").shown)
        assert sorted(losers) == sorted([wolf.lower(), silent.lower()])
