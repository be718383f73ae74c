import sys
import unittest

import project

SETTINGS = """
SECRET_KEY = "test"
INSTALLED_APPS = ["game.apps.GameConfig"]
DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "game.db"}}
DEFAULT_AUTO_FIELD = "django.db.models.AutoField"
"""
START = "import django; django.setup(); from game.models import *\n"


class Django(project.Project):
    heading, source = "Django", "game_player"

    def python(self, *arguments, call=None):
        return (call or self.call)(sys.executable, "-B", *arguments,
                                   DJANGO_SETTINGS_MODULE="settings")

    def manage(self, *arguments):
        return self.python("-m", "django", *arguments)

    def add_players(self, players):
        self.python("-c", f"{START}for name, score in {players}:\n"
                          " Player.objects.update_or_create(name=name, defaults={'score': score})\n"
                          "Player.objects.create(name='gone', score=99).delete()")

    def read(self):
        self.copy("read.py")
        return self.python("-c", f"{START}import read")

    def write_to_view(self):
        return self.python("-c", f"{START}Standing.objects.update(place=1)", call=self.call_to_fail)

    def proposals(self):
        return [line for line in self.manage("makemigrations", "--dry-run").splitlines()
                if line != "No changes detected"]

    def alter_column(self):
        self.edit("game/models.py", "max_length=20", "max_length=40")
        self.manage("makemigrations")
        self.manage("migrate")

    def test_life(self):
        self.install("python/librarysort", "librarysort")
        self.write("settings.py", SETTINGS)
        self.write("game/__init__.py", "")
        self.copy("game/apps.py", "game/models.py")
        self.manage("makemigrations", "game")
        self.copy("game/migrations/0002_standings.py")
        self.manage("migrate")
        self.live()
        self.manage("migrate", "game", "zero")
        self.assertEqual(self.definition(), [])


if __name__ == "__main__":
    unittest.main()
