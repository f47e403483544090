"""Working hours on the wall clock.

`text` reads them, by way of `tokens`, `grammar` and `meaning`. `roster` says when one machine
works, and `calendar` turns that into a shop's breaks.
"""
