"""The live app that ``gridnash app`` serves. Nothing here is public.

``session`` plays the game and ``panels`` draws it, both without a browser; ``page`` lays them out.
"""
