from typing import final

@final
class Lists: ...
