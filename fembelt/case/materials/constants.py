"""The kinds of constant that materials share, each with its plausible range."""

from typing import Annotated

from pydantic import Field

from fembelt.reading.fields import Between, Quantity

# Each upper limit lies below the softest such material's figure in Pa, so that this slip is caught.
Modulus = Annotated[float, Quantity("stress", "0.01 MPa", "900 GPa")]
RubberModulus = Annotated[float, Quantity("stress", "0.01 MPa", "5 GPa")]
RubberConstant = Annotated[float, Quantity("stress", "-1 GPa", "1 GPa")]
Compliance = Annotated[float, Quantity("compliance", "3e-6 1/MPa", "200 1/MPa", or_zero=True)]
Hardness = Annotated[float, Between(20, 95)]
Poisson = Annotated[float, Between(-0.99, 0.499999, "For a nearly incompressible rubber, write 0.499")]
Density = Annotated[
    float,
    Quantity("density", "20 kg/m^3", "100000 kg/m^3", written_in=("kg/m^3", "g/cm^3")),
    Field(description="Mass per volume, for every model."),
]
LossFactor = Annotated[
    float,
    Between(0, 1, "It is tan delta: for 10 %, write 0.1"),
    Field(description="tan delta, the same at every frequency, for every model. A standard belt has estimates."),
]
