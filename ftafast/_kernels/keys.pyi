from typing import final

@final
class Keys: ...
