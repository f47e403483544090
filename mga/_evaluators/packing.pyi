from mga._evaluators.data import ShopData

class PackedRules:
    def __new__(cls, data: ShopData, traits: object) -> PackedRules: ...
