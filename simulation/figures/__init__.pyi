from .convergence import plot_convergence as plot_convergence
from .network import plot_network as plot_network
from .prices import plot_cap_prices as plot_cap_prices
from .prices import plot_fees as plot_fees
from .prices import plot_prices as plot_prices
from .quantities import plot_output as plot_output
from .quantities import plot_ramps as plot_ramps
from .quantities import plot_sales as plot_sales
