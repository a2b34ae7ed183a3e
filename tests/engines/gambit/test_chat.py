"""Gambit games in Slack."""

import re

from tests.support.bot import Bot
from tests.support.stand_in import wait_for

CARD = r"\w+ of (?:Coins|Skulls|Maps|Swords)"


class Crew:
    """Two people at a game of plunder."""

    def __init__(self, slack, others=""):
        self.channel = slack.channel()
        self.people = [self.channel.person, self.channel.person + "B"]
        self.directs = {person: slack.direct(person) for person in self.people}
        self.channel.ask(f"adventure start plunder with <@{self.people[1]}>")
        if others:
            self.channel.ask(f"adventure add {others}")
        self.channel.ask("adventure begin")

    @property
    def public(self):
        return "\n".join(post.shown for post in self.channel.posts)

    def prompt(self):
        """The next private post with buttons, and whose it is."""
        for person, direct in self.directs.items():
            while direct.seen < len(direct.posts):
                if (post := direct.next_post()).choices:
                    return person, post
        return None

    def move(self):
        """False once the game is over."""
        found = wait_for(
            lambda: self.prompt() or (self.public.count("Voyage 2") and "rematch" in self.channel.posts[-1].shown)
        )
        if found is not True:
            self.answer(*found)
        return found is not True

    def answer(self, person, prompt):
        self.directs[person].type(f"> {re.search(CARD, next(iter(prompt.choices)))[0]}", person)

    def dealt(self, person):
        hands = re.findall(r"Your hand: (.*)\.", "\n".join(post.shown for post in self.directs[person].posts))
        return [cards for hand in hands if len(cards := re.findall(CARD, hand)) == 7]


def test_two_people_and_a_bot_play_cards_across_a_sigkill(own_slack, tmp_path):
    with Bot(own_slack, tmp_path) as bot:
        crew = Crew(own_slack, "bot random")
        for _ in range(5):
            crew.move()
        # With a person to move, nothing is being posted that the crash could repeat.
        waiting = wait_for(crew.prompt)
        bot.crash_and_start_again()
        crew.answer(*waiting)
        while crew.move():
            pass
    assert len(re.findall(rf"plays the {CARD}", crew.public)) == len(re.findall(CARD, crew.public)) == 42
    assert "Your hand" not in crew.public
    for person in crew.people:
        played = re.findall(rf"{person.lower()} plays the ({CARD})", crew.public)
        assert [sorted(played[:7]), sorted(played[7:])] == [sorted(hand) for hand in crew.dealt(person)]


def test_thirty_rematches_deal_correctly(slack):
    crew = Crew(slack)
    for number in range(30):
        person = crew.people[number % 2]
        assert "resigned" in crew.channel.ask("> resign", person)
        crew.channel.ask("> rematch", person)
    wait_for(lambda: all(len(crew.dealt(person)) == 31 for person in crew.people))
    deals = [first + other for first, other in zip(*map(crew.dealt, crew.people), strict=True)]
    assert all(len(set(deal)) == 14 for deal in deals)
    assert len(set(map(tuple, deals))) == 31
    assert not re.search(CARD, crew.public)


def test_a_fault_goes_to_the_command_channel_and_the_match_stays(slack):
    building, playing = slack.channel(), slack.channel()
    building.ask(f"adventure create world {building.name} using gambit")
    building.run(
        "players 1\nmain() {\n[int] deck\n"
        'if game.players[1] choose ("Take a card?") bool: say(pop(deck))\ngame.players[1] wins }'
    )
    playing.ask(f"adventure create game {building.name}", building.person)
    assert "Take a card?" in playing.ask("adventure join")
    assert "pop" not in playing.ask("> true")
    assert re.search(r":4:\d+: error: `pop` cannot take from an empty list", building.read())
    assert "win" in playing.ask("> false")
